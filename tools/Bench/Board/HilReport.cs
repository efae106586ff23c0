using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>The outcome of a <see cref="HilRun"/>. Times are in milliseconds.</summary>
public sealed record HilReport(
    int Slots,
    TimeSpan Duration,
    int ExpectedFrames,
    IReadOnlyList<Frame> Missing,
    IReadOnlyList<Frame> Extra
)
{
    /// <summary>Why the run did not reach its end.</summary>
    public string? Failure { get; init; }

    public Housekeeping? Health { get; init; }

    /// <summary>The desktop's frames that the board reported too.</summary>
    public long? MatchedFrames { get; init; }

    /// <summary>The busy flags that were sent, which tell why a run found no frames.</summary>
    public long BusyCells { get; init; }

    /// <summary>Commands, and answers to commands, that had to be sent again.</summary>
    public int Resends { get; init; }

    /// <inheritdoc cref="HilRun.IsStrict"/>
    public bool IsStrict { get; init; }

    /// <inheritdoc cref="HilRun.AllowsNoFrames"/>
    public bool AllowsNoFrames { get; init; }

    public int UnansweredSlots { get; init; }

    public long DamagedPackets { get; init; }

    public long LostPackets { get; init; }

    /// <summary>From sending a frame's last slot to receiving its report.</summary>
    public Percentiles? FrameLatency { get; init; }

    /// <summary>From sending a slot to receiving its reply.</summary>
    public Percentiles? Turnaround { get; init; }

    /// <summary>The board's own time for a slot.</summary>
    public Percentiles? DecodeTime { get; init; }

    public bool Passed => Checks.All(check => check.Problem == null);

    /// <summary>What became of the slots, if they went through the concentrator.</summary>
    internal SpiTally? Spi { get; init; }

    /// <summary>What a run must achieve, each with what went wrong, or null.</summary>
    private (string Name, string? Problem)[] Checks =>
        [
            ("The board ran to the end", Failure),
            ("Its frames are the desktop's", FrameProblem),
            (LinkClaim, LinkProblem),
            .. SpiChecks,
        ];

    /// <summary>
    /// The desktop is given a blank for a slot that was late or damaged, as the board was, so their frames may well
    /// agree. But the recording was not played whole, and nothing sends a slot again.
    /// </summary>
    private (string Name, string? Problem)[] SpiChecks =>
        Spi == null
            ? []
            : [("Every slot crossed the SPI bus", Spi.Problem ?? (Failure == null ? null : "the run was cut short"))];

    private string? FrameProblem
    {
        get
        {
            if (Missing.Count + Extra.Count > 0)
                return $"{Missing.Count} missing{Example(Missing)}, {Extra.Count} extra{Example(Extra)}";
            if (Failure != null)
                return "the comparison was cut short";
            return ExpectedFrames == 0 && !AllowsNoFrames ? WhyNothingWasCompared() : null;
        }
    }

    private bool LinkHadTrouble => Resends + DamagedPackets + LostPackets > 0;

    /// <summary>A run that passes in spite of losses must not claim that there were none.</summary>
    private string LinkClaim =>
        LinkHadTrouble && LinkProblem == null ? "The link's losses cost no frame" : "The link lost nothing";

    /// <summary>
    /// What was lost and sent again does not fail an ordinary run. What was not sent again fails its frames.
    /// </summary>
    private string? LinkProblem
    {
        get
        {
            if (Failure != null)
                return $"the run was cut short, with {Losses}";

            // Frames from slots that came over SPI answer no command, so the board cannot be asked for them again.
            bool hasCostFrames = Missing.Count > 0 && DamagedPackets + LostPackets > 0;
            return UnansweredSlots > 0 || hasCostFrames || (IsStrict && LinkHadTrouble) ? Losses : null;
        }
    }

    private string Losses =>
        $"{UnansweredSlots} slots unanswered, {LostPackets} packets lost, {DamagedPackets} damaged, {Resends} resent";

    public void WriteSummary(TextWriter output)
    {
        output.WriteLine(
            $"{Slots:N0} slots in {Duration.TotalSeconds:F1} s: "
                + $"{MatchedFrames ?? ExpectedFrames - Missing.Count:N0} of the desktop's {ExpectedFrames:N0} frames came back."
        );
        output.WriteLine($"Frame latency, ms:    {FrameLatency?.ToString() ?? "none"}");
        output.WriteLine($"Slot turnaround, ms:  {Turnaround?.ToString() ?? "none"}");
        output.WriteLine($"Board's own time, ms: {DescribeDecodeTime()}");
        if (Spi != null)
            output.WriteLine($"Slots over SPI: {Spi}");
        output.WriteLine($"Link losses: {Losses}");
        output.WriteLine($"Board's fault counters: {DescribeFaults()}");
        foreach ((string name, string? problem) in Checks)
            output.WriteLine(problem == null ? $"PASS {name}" : $"FAIL {name}: {problem}");
    }

    public void WriteJUnit(Stream output, string recording)
    {
        using var summary = new StringWriter();
        WriteSummary(summary);
        JUnitFile.Write(output, $"obdec hil {recording}", Checks, Duration, summary.ToString());
    }

    private static string Example(IReadOnlyList<Frame> frames) => frames.Count == 0 ? "" : $" (first: {frames[0]})";

    private string WhyNothingWasCompared()
    {
        string cause =
            BusyCells == 0
                ? "No flag is set: only a value above zero is busy, so levels in dBm need a threshold first."
                : "Flags are set, but they hold no frame: check --data-rate, and that a row is a slot.";
        return $"no frame was compared. {cause} If that is expected, add --allow-empty.";
    }

    /// <summary>Only an injected slot is answered with its time. Over SPI, housekeeping gives the worst.</summary>
    private string DescribeDecodeTime()
    {
        if (Spi is { WorstSlotMicroseconds: > 0 })
            return $"worst {(double)Spi.WorstSlotMicroseconds / TimeSpan.MicrosecondsPerMillisecond:0.###}";
        return DecodeTime?.ToString() ?? "none";
    }

    private string DescribeFaults()
    {
        if (Health == null)
            return "not read";
        return Health.Faults.Any() ? Health.Describe(Health.Faults) : "all zero";
    }
}
