using OnboardDecoder.Signals;

namespace OnboardDecoder.Pipelines;

/// <summary>Tells the user what a finished recovery found, what it lost, and what to try next.</summary>
internal sealed class RecoverySummary(Recovery recovery, ChannelRecording recording, TextWriter messages)
{
    // One header and one fragment. A single frame keeps too few cells busy to stand out by their share.
    private const int CellsOfShortestFrame = 3;

    private LostFrames Lost => recovery.Lost!;

    public void WriteCounts(PayloadWriter written)
    {
        int withoutHeader = written.Count - written.CountWithHeader;
        messages.WriteLine(
            $"{written.Count:N0} payloads from {recovery.Detections:N0} detections in {recording.File.Seconds:F1} s: "
                + $"{written.CountWithHeader:N0} with a header, and {withoutHeader:N0} without."
        );
    }

    public void WriteChannels(BandTuning tuning)
    {
        foreach (HeardChannel channel in recovery.Channels.OrderBy(channel => channel.CentreHertz))
            new ChannelAdvice(channel, tuning, recording).Write(messages);
    }

    public void WriteLosses(PayloadWriter written)
    {
        int failed = Lost.Counts.Values.Sum();
        if (failed == 0)
            return;

        // A mirrored header still decodes, but its frame's hops are then not where it says.
        if (written.Count == 0)
        {
            messages.WriteLine(
                "Headers decoded, but no payload did. The recording may end too soon or have lost samples, or the "
                    + "signals may be too weak. Check --sample-rate, or try --swap-iq."
            );
        }

        IEnumerable<string> causes = Lost.Counts.Select(pair => $"{pair.Value:N0} {Describe(pair.Key)}");
        messages.WriteLine($"{failed:N0} decoded headers gave no payload. Likely causes: {string.Join("; ", causes)}.");
    }

    public void WriteStrays()
    {
        if (Lost.Strays == 0)
            return;

        (double lowest, double highest) = Lost.StrayHertz;
        string distance = Lost.Strays == 1 ? $"{lowest:F0} Hz" : $"{lowest:F0} to {highest:F0} Hz";
        double offsetHertz = recording.Placement.OffsetHertz + (lowest + highest) / 2;
        messages.WriteLine(
            $"{Lost.Strays:N0} frames lie outside the channel and its guard, centred {distance} from its centre. "
                + $"Leave out --data-rate to search the whole band, or try --channel-offset {offsetHertz:F0}."
        );
    }

    /// <summary>Says what to try if there are signals, and no header has told why they gave nothing.</summary>
    public void WriteAdvice()
    {
        FlagDetector flags = recovery.Flags;
        bool isBusy = BusyShare.ShowsSignals(flags.BusyCells, flags.Slots * flags.Columns);
        bool hasSignals = isBusy || flags.StrongCells >= CellsOfShortestFrame;
        if (!hasSignals || Lost.Counts.Count > 0 || Lost.Strays > 0)
            return;

        string advice = recovery.HearsAnyChannel
            ? "Check --sample-rate, or try --swap-iq. A transmitter with a sync word of its own needs --sync-word. "
                + "If all headers are lost, name the channel with --data-rate."
            : "Check --data-rate, --sample-rate, --channel-offset and --max-offset, or try --swap-iq. "
                + "If their headers are lost, try --code-rate any, or --no-headers. "
                + "Without --data-rate, the whole band is searched for every kind of transmitter.";
        messages.WriteLine($"There are signals, but none decoded. {advice}");
    }

    private static string Describe(LossCause cause) =>
        cause switch
        {
            LossCause.CutOff => "cut off by the recording's end",
            LossCause.OutOfBand => "with hops beyond the recorded band",
            LossCause.Collided => "collided with other signals",
            LossCause.Weak => "too weak",
            _ => "strong and alone, as when samples are dropped inside a frame",
        };
}
