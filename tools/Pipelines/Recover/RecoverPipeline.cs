using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Plots;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Pipelines;

/// <summary>From an IQ recording to rows of payloads, and a picture of them.</summary>
internal sealed class RecoverPipeline(RunContext run, ChannelRecording recording, DecoderSettings settings)
{
    /// <summary>If set, all of this band is searched, and the recording's placement names no channel.</summary>
    public Band? WholeBand { get; init; }

    /// <inheritdoc cref="BandTuning.IsNamed"/>
    public bool IsFrequencyNamed { get; init; }

    /// <inheritdoc cref="Recovery.OtherSyncWords"/>
    public IReadOnlyList<uint> OtherSyncWords { get; init; } = [];

    /// <inheritdoc cref="Recovery.HeaderlessCodeRates"/>
    public IReadOnlyList<CodeRate>? HeaderlessCodeRates { get; init; }

    public Reception Reception { get; init; } = Reception.Cancellation;

    /// <summary>If set, only a board's reports are demodulated.</summary>
    public ReportPlan? Reports { get; init; }

    /// <summary>Opens the recording anew, or is null for a pipe.</summary>
    public Func<ChannelRecording>? Reopen { get; init; }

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

        BandTuning? tuning = null;
        if (WholeBand != null)
        {
            tuning = new BandTuning(WholeBand.OffsetHertz, placement.OffsetHertz, channelHertz)
            {
                IsNamed = IsFrequencyNamed,
            };

            // For the picture, the band is a channel with a very wide guard.
            placement = placement with { Guard = (WholeBand.Columns - placement.Rate.Columns()) / 2 };
        }

        using PayloadForwarder? forwarder = Server == null ? null : new(Server, recording, tuning, run.Messages);
        using OutputFile output = run.OpenRows(OutputPath);
        using OutputFile? picture = run.OpenOptionalPicture(PlotPath);
        IIqSource samples = file.Until(run.Stop);
        if (Reports != null)
        {
            (samples, placement) = Reports.Place(recording, settings.MaxDrift);
            settings.Guard = placement.Guard;
        }

        OutsideWatch? watch = Reports == null && WholeBand == null ? new OutsideWatch(samples, placement) : null;

        SpectrogramPlot? plot =
            picture == null
                ? null
                : new SpectrogramPlot(new HopMap(settings), placement) { Span = PlotSpan, Messages = run.Messages };
        var writer = new PayloadWriter(output.Text, Format, placement.Rate, channelHertz, file.Start)
        {
            WritesReports = Reports != null,
            Tuning = tuning,
        };

        Recovery recovery = RecoverInto(watch ?? samples, placement, writer, plot, forwarder);
        recording.RequireASlot(recovery.Flags.Slots, run.Stop);
        Reports?.RequireAFit(writer.Count);
        output.Commit();
        plot?.Save(picture!);
        Summarise(writer, recovery, tuning);
        forwarder?.Finish();

        // A second reading is worth its time only if the first gave nothing. Stray headers have told the distance.
        if (watch != null && recovery.Lost!.Strays == 0)
            new OutsideSurvey(run, watch, settings).Write(writer.Count == 0 ? Reopen : null, OtherSyncWords);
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
        Band band = WholeBand ?? Band.Of(placement);
        var recovery = new Recovery(samples, band, settings, plot == null ? null : plot.AddPart)
        {
            HearsAnyChannel = WholeBand != null,
            OtherSyncWords = OtherSyncWords,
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

    private void Summarise(PayloadWriter written, Recovery recovery, BandTuning? tuning)
    {
        var summary = new RecoverySummary(recovery, recording, run.Messages);
        if (Reports != null)
        {
            run.Messages.WriteLine(Reports.Summary(written, recovery.Flags.Slots, recording.File.Seconds));
            summary.WriteLosses(written);
            return;
        }

        summary.WriteCounts(written);
        if (tuning != null)
            summary.WriteChannels(tuning);
        summary.WriteLosses(written);
        summary.WriteStrays();
        if (written.Count == 0)
            summary.WriteAdvice();
    }
}
