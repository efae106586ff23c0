using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Plots;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Pipelines;

/// <summary>From an IQ recording to rows of payloads, and a picture of them.</summary>
internal sealed class RecoverPipeline(RunContext run, ChannelRecording recording, DecoderSettings settings)
{
    // One header and one fragment. A single frame keeps too few cells busy to stand out by their share.
    private const int CellsOfShortestFrame = 3;

    /// <inheritdoc cref="Recovery.HeaderlessCodeRates"/>
    public IReadOnlyList<CodeRate>? HeaderlessCodeRates { get; init; }

    public Reception Reception { get; init; } = Reception.Cancellation;

    /// <summary>If set, only a board's reports are demodulated.</summary>
    public ReportPlan? Reports { get; init; }

    public PayloadFormat Format { get; init; }

    public string? OutputPath { get; init; }

    /// <summary>Where the payloads are also sent, if anywhere.</summary>
    public NetworkServer? Server { get; init; }

    public string? PlotPath { get; init; }

    public PlotSpan PlotSpan { get; init; }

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

        using PayloadForwarder? forwarder = Server == null ? null : new(Server, recording, run.Messages);
        using OutputFile output = run.OpenRows(OutputPath);
        using OutputFile? picture = run.OpenOptionalPicture(PlotPath);
        IIqSource samples = file.Until(run.Stop);
        if (Reports != null)
        {
            (samples, placement) = Reports.Place(recording, settings.MaxDrift);
            settings.Guard = placement.Guard;
        }

        SpectrogramPlot? plot =
            picture == null
                ? null
                : new SpectrogramPlot(new HopMap(settings), placement) { Span = PlotSpan, Messages = run.Messages };
        var writer = new PayloadWriter(output.Text, Format, placement.Rate, channelHertz, file.Start)
        {
            WritesReports = Reports != null,
        };

        Recovery recovery = RecoverInto(samples, placement, writer, plot, forwarder);
        recording.RequireASlot(recovery.Flags.Slots, run.Stop);
        Reports?.RequireAFit(writer.Count);
        output.Commit();
        plot?.Save(picture!);
        Summarise(writer, recovery);
        forwarder?.Finish();
    }

    private Recovery RecoverInto(
        IIqSource samples,
        ChannelPlacement placement,
        PayloadWriter writer,
        SpectrogramPlot? plot,
        PayloadForwarder? forwarder
    )
    {
        IqFile file = recording.File;
        using ProgressLine progress = run.NewProgress();
        var recovery = new Recovery(samples, placement, settings, plot == null ? null : plot.AddPart)
        {
            HeaderlessCodeRates = HeaderlessCodeRates,
            Reception = Reception,
            Reports = Reports?.Reports,
            OnSlot = () => progress.Show((long)file.Seconds, "s of air", file.Progress),
        };

        writer.WriteHeader();
        recovery.Run(frame =>
        {
            writer.Write(frame);
            forwarder?.Send(frame);
            plot?.AddFrame(frame);
        });
        return recovery;
    }

    private void Summarise(PayloadWriter written, Recovery recovery)
    {
        if (Reports != null)
        {
            run.Messages.WriteLine(Reports.Summary(written, recovery.Flags.Slots, recording.File.Seconds));
            return;
        }

        int withoutHeader = written.Count - written.CountWithHeader;
        run.Messages.WriteLine(
            $"{written.Count:N0} payloads from {recovery.Detections:N0} detections in {recording.File.Seconds:F1} s: "
                + $"{written.CountWithHeader:N0} with a header, and {withoutHeader:N0} without."
        );
        if (written.Count == 0 && LikelyCauses(recovery) is string causes)
            run.Messages.WriteLine(causes);
    }

    /// <summary>Why nothing was recovered, by how far the search came. Returns null for a quiet channel.</summary>
    private static string? LikelyCauses(Recovery recovery)
    {
        if (recovery.Headers > 0)
        {
            // A mirrored header still decodes, but its frame's hops are then not where it says.
            return "Headers decoded, but no payload did. The recording may end too soon or have lost samples, or the "
                + "signals may be too weak. Check --sample-rate, or try --swap-iq.";
        }

        FlagDetector flags = recovery.Flags;
        bool isBusy = BusyShare.ShowsSignals(flags.BusyCells, flags.Slots * flags.Columns);
        if (!isBusy && flags.StrongCells < CellsOfShortestFrame)
            return null;

        const string Placement =
            "Check --data-rate, --sample-rate, --channel-offset and --max-offset, or try --swap-iq.";
        return $"There are signals, but none decoded. {Placement} "
            + "If their headers are lost, try --code-rate any, or --no-headers.";
    }
}
