using System.CommandLine;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Harness;

internal sealed class FlagsVerb : Verb
{
    private readonly RecordingOptions _recording;
    private readonly Option<string?> _output;

    public FlagsVerb(Terminal terminal)
        : base("flags", "Turn an IQ recording into a matrix of busy flags, for decode and hil.", terminal)
    {
        _recording = new RecordingOptions(this);
        _output = Text("--output", "FILE", "Write the matrix here instead of standard output.");
    }

    protected override int Run(ParseResult parsed)
    {
        OutputFile.RequireDistinct(_recording.Inputs(parsed), parsed.GetValue(_output));
        using IqFile file = _recording.Open(parsed);
        ChannelPlacement placement = _recording.Place(parsed, file);
        using OutputFile? output = OutputFile.Optional(parsed.GetValue(_output));
        var flags = new FlagDetector(new Baseband(file, placement, rememberedSlots: 4));
        using (var progress = new Progress(Terminal))
        {
            MatrixWriter.Write(
                flags.Observe(_ => progress.Report(flags.Slots, "slots", file.Progress)),
                output?.Text ?? Terminal.Output
            );
        }

        RecordingOptions.RequireASlot(file, flags);
        output?.Commit();
        Terminal.Output.Flush();
        Terminal.Messages.WriteLine(
            $"{flags.Slots:N0} slots of {flags.Columns} columns, {placement.Guard} of them guard on each side; {100.0 * flags.BusyCells / (flags.Slots * flags.Columns):F1}% busy."
        );
        return Cli.Done;
    }
}
