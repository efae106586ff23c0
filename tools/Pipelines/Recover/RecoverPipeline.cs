using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Plots;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Pipelines;

/// <summary>From an IQ recording to rows of payloads, and a picture of them.</summary>
internal sealed class RecoverPipeline(RunContext run, ChannelRecording recording, DecoderSettings settings)
{
    public PayloadFormat Format { get; init; }

    public string? OutputPath { get; init; }

    public string? PlotPath { get; init; }

    public void Run()
    {
        (IqFile file, ChannelPlacement placement, double? channelHertz) = recording;
        if (Format == PayloadFormat.Rxpk && channelHertz == null)
        {
            throw new InputException(
                file.Name,
                "it does not say where it was tuned, which rxpk needs. Give --frequency."
            );
        }

        using OutputFile output = run.OpenRows(OutputPath);
        using OutputFile? picture = run.OpenOptionalPicture(PlotPath);
        SpectrogramPlot? plot = picture == null ? null : new SpectrogramPlot(new HopMap(settings), placement);
        var writer = new PayloadWriter(output.Text, Format, placement.Rate, channelHertz, file.Start);

        Recovery recovery = RecoverInto(writer, plot);
        recording.RequireASlot(recovery.Flags, run.Stop);
        output.Commit();
        plot?.Save(picture!);
        Summarise(writer.Count, recovery);
    }

    private Recovery RecoverInto(PayloadWriter writer, SpectrogramPlot? plot)
    {
        IqFile file = recording.File;
        using ProgressLine progress = run.NewProgress();
        var recovery = new Recovery(
            file.Until(run.Stop),
            recording.Placement,
            settings,
            plot == null ? null : plot.AddPart
        )
        {
            OnSlot = () => progress.Show((long)file.Seconds, "s of air", file.Progress),
        };

        writer.WriteHeader();
        recovery.Run(frame =>
        {
            writer.Write(frame);
            plot?.AddFrame(frame);
        });
        return recovery;
    }

    private void Summarise(int payloads, Recovery recovery)
    {
        double seconds = recording.File.Seconds;
        run.Messages.WriteLine($"{payloads:N0} payloads from {recovery.Detections:N0} detections in {seconds:F1} s.");

        FlagDetector flags = recovery.Flags;
        if (payloads == 0 && BusyShare.ShowsSignals(flags.BusyCells, (long)flags.Slots * flags.Columns))
        {
            run.Messages.WriteLine(
                "There are signals, but none decoded. "
                    + "Check --data-rate, --sample-rate and --channel-offset, or try --swap-iq."
            );
        }
    }
}
