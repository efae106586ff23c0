using System.CommandLine;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Plots;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Harness;

internal sealed class RecoverVerb : Verb
{
    // Twice what noise alone sets.
    private const double BusyShareOfSignals = 0.01;

    private readonly RecordingOptions _recording;
    private readonly Option<int?> _maxDrift;
    private readonly Option<bool> _noHeaders;
    private readonly Option<PayloadFormat?> _format;
    private readonly Option<string?> _output;
    private readonly Option<string?> _plot;

    public RecoverVerb(Terminal terminal)
        : base(
            "recover",
            "Recover payloads from an IQ recording, without decoding any header. Only frames that pass their checks are printed.",
            terminal
        )
    {
        _recording = new RecordingOptions(this);
        _maxDrift = Number<int>(
            "--max-drift",
            "Hz/s by which Doppler may lower a frame's frequency.",
            0,
            DecoderSettings.DriftLimit,
            300
        );
        _noHeaders = Flag("--no-headers", "Find frames whose headers left no energy.");
        _format = Choice<PayloadFormat>(
            "--format",
            "CSV (the default), JSON Lines, or the Semtech packet forwarder's rxpk, which needs the channel's frequency."
        );
        _output = Text("--output", "FILE", "Write the payloads here instead of standard output.");
        _plot = Text(
            "--plot",
            "FILE.png",
            $"Also draw the spectrogram of the first {SpectrogramPlot.MaxSeconds} s, with the recovered frames."
        );
    }

    protected override int Run(ParseResult parsed)
    {
        OutputFile.RequireDistinct(_recording.Inputs(parsed), parsed.GetValue(_output), parsed.GetValue(_plot));
        using IqFile file = _recording.Open(parsed);
        ChannelPlacement placement = _recording.Place(parsed, file);
        PayloadFormat format = parsed.GetValue(_format) ?? PayloadFormat.Csv;
        if (format == PayloadFormat.Rxpk && _recording.ChannelHertz(parsed, file) == null)
        {
            throw new InputException(
                file.Name,
                "it does not say where it was tuned, which rxpk needs. Give --frequency."
            );
        }

        DecoderSettings settings = Recovery.Settings(placement, parsed.GetValue(_maxDrift)!.Value);
        settings.IgnoreHeaders = parsed.GetValue(_noHeaders);
        settings.HearsBothRates = _recording.Rates(parsed).IsPair;
        using OutputFile? output = OutputFile.Optional(parsed.GetValue(_output));
        using OutputFile? picture = Picture.Open(parsed.GetValue(_plot));
        SpectrogramPlot? plot = picture == null ? null : new SpectrogramPlot(new HopMap(settings), placement);
        var writer = new PayloadWriter(
            output?.Text ?? Terminal.Output,
            format,
            placement.Rate,
            _recording.ChannelHertz(parsed, file),
            file.Start
        );

        using var progress = new Progress(Terminal);
        var recovery = new Recovery(file, placement, settings, plot == null ? null : plot.AddPart)
        {
            OnSlot = () => progress.Report((long)file.Seconds, "s of air", file.Progress),
        };
        writer.WriteHeader();
        recovery.Run(frame =>
        {
            writer.Write(frame);
            plot?.AddFrame(frame);
        });
        progress.Dispose();
        RecordingOptions.RequireASlot(file, recovery.Flags);

        plot?.Save(picture!);
        output?.Commit();
        Terminal.Output.Flush();
        Terminal.Messages.WriteLine(
            $"{writer.Count:N0} payloads from {recovery.Detections:N0} detections in {file.Seconds:F1} s."
        );
        if (
            writer.Count == 0
            && recovery.Flags.BusyCells > BusyShareOfSignals * recovery.Flags.Slots * recovery.Flags.Columns
        )
        {
            Terminal.Messages.WriteLine(
                "There are signals, but none decoded. Check --data-rate, --sample-rate and --channel-offset, or try --swap-iq."
            );
        }

        return Cli.Done;
    }
}
