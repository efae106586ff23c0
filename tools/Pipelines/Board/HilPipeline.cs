using OnboardDecoder.Bench;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Pipelines;

/// <summary>Replays a matrix into a board, and reports how its frames compare with the desktop's.</summary>
internal sealed class HilPipeline(RunContext run, DecodeJob job)
{
    private const int MaxSlots = 1_000_000;

    /// <summary>What the report calls the recording.</summary>
    public required string Name { get; init; }

    public required IReadOnlyList<Frame> Known { get; init; }

    public required int Effort { get; init; }

    public bool RealTime { get; init; }

    public string? JUnitPath { get; init; }

    /// <summary>Returns whether the board passed.</summary>
    public bool Run(Func<SerialLine> openLine)
    {
        FlagMatrix matrix = job.Load(0, MaxSlots);
        using OutputFile? junit = JUnitPath == null ? null : run.OpenOutput(JUnitPath);
        using SerialLine line = openLine();
        HilReport report = Replay(new BoardClient(line, run.Stop), matrix);

        report.WriteSummary(run.Report);
        if (junit != null)
        {
            report.WriteJUnit(junit.Stream, Name);
            junit.Commit();
        }

        return report.Passed;
    }

    private HilReport Replay(BoardClient board, FlagMatrix matrix)
    {
        using ProgressLine progress = run.NewProgress();
        var hil = new HilRun(board, job.Settings, matrix)
        {
            Known = Known,
            Effort = Effort,
            RealTime = RealTime,
            OnSlot = slot => progress.Report(slot, "slots sent", Math.Min(1, (double)slot / matrix.Slots)),
        };
        return hil.Run();
    }
}
