using System.CommandLine;
using OnboardDecoder.Pipelines;

namespace OnboardDecoder.Harness;

internal sealed class FlagsVerb : Verb
{
    private readonly RecordingOptions _recording;
    private readonly Option<string?> _output;

    public FlagsVerb(Terminal terminal)
        : base("flags", "Turn an IQ recording into a matrix of busy flags, for decode and hil.", terminal)
    {
        _recording = new RecordingOptions(this);
        _output = RowsOption("matrix");
    }

    protected override int Run(ParseResult parsed)
    {
        using ChannelRecording recording = _recording.Open(parsed);
        FlagsPipeline.Run(Context, recording, parsed.GetValue(_output));
        return StatusOfStream();
    }
}
