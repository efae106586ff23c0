using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Pipelines;

/// <summary>Places a board's reports in a recording, and tells the user what came of them.</summary>
internal sealed class ReportPlan(RunContext run, ReportList list)
{
    private const string Advice = "Give --slot-shift and --offset-shift.";

    private bool _isPlaced;

    /// <summary>The board's slot at the recording's start, if the user gave it.</summary>
    public long? SlotShift { get; init; }

    /// <summary>The columns by which the board's offsets exceed the recording's, if the user gave them.</summary>
    public int? OffsetShift { get; init; }

    /// <summary>Opens the recording anew, or is null for a pipe.</summary>
    public Func<ChannelRecording>? Reopen { get; init; }

    /// <summary>The most guard in which to look for a board that was tuned elsewhere.</summary>
    public required int WidestGuard { get; init; }

    /// <summary>In order of their slots in the recording. <see cref="Place"/> fills it.</summary>
    public List<Report> Reports { get; } = [];

    /// <summary>Returns the samples from their start, and a placement with room for the board's channel.</summary>
    public (IIqSource Samples, ChannelPlacement Placement) Place(ChannelRecording recording, int maxDrift)
    {
        ChannelPlacement WithGuard(int guard) =>
            (recording.Placement with { Guard = guard }).Within(recording.File.SampleRate, recording.File.Name);

        IReadOnlyList<List<Frame>> runs = list.Runs();
        var finder = new ShiftFinder(runs, SlotShift, OffsetShift);
        var memory = new RememberedOpening(recording.File.Until(run.Stop));

        void Listen(ChannelPlacement placement)
        {
            using ChannelRecording? again = Reopen?.Invoke();
            using ProgressLine progress = run.NewProgress();
            IqFile file = (again ?? recording).File;
            void Show() => progress.Show((long)file.Seconds, "s of air compared with the reports", file.Progress);

            finder.Listen(again?.File.Until(run.Stop) ?? memory.Opening(), placement, maxDrift, Show);
        }

        if (!finder.IsDone)
            Listen(recording.Placement);
        ChannelPlacement widest = WithGuard(WidestGuard);
        if (!finder.IsDone && finder.Found.All(found => found == null) && widest.Guard > recording.Placement.Guard)
            Listen(widest);

        _isPlaced = runs.Count == 0 || finder.Found.Any(found => found != null);
        foreach ((int number, List<Frame> frames) in runs.Index())
        {
            string subject = runs.Count == 1 ? "The reports" : $"The reports of run {number + 1} of {runs.Count}";
            if (Choose(subject, finder.Found[number], isFirst: number == 0) is Shift shift)
                Reports.AddRange(frames.Select(frame => new Report(frame, shift)));
        }

        Reports.Sort((one, other) => one.InRecording.CompareTo(other.InRecording));
        return (memory.Whole(), WithGuard(GuardForReports(recording.Placement.Guard)));
    }

    /// <summary>Call once the recording has been read, and before its rows are committed.</summary>
    public void RequireAFit(int payloads)
    {
        if (_isPlaced || payloads > 0 || run.Stop.IsCancellationRequested)
            return;

        string reach = Reopen == null ? " Only the opening of a piped recording is compared." : "";
        throw new InputException(
            list.Name,
            $"its frames could not be placed in the recording, and as they stand none gave a payload.{reach} "
                + $"Check that both are of the same time and channel, and check --sample-rate. {Advice}"
        );
    }

    public string Summary(PayloadWriter written, long slots, double seconds)
    {
        int inside = Reports.Count(report => report.Slot >= -Report.Reach && report.Slot < slots + Report.Reach);
        string outside = inside == list.Count ? "" : $", of which {list.Count - inside:N0} are not in the recording";
        return $"{written.Count:N0} payloads from {list.Count:N0} reports in {seconds:F1} s: "
            + $"{written.CountWithHeader:N0} with a header, and {written.Count - written.CountWithHeader:N0} without. "
            + $"{list.Count - written.Count:N0} reports gave no payload{outside}.";
    }

    /// <summary>A board that was tuned elsewhere hears frames beyond the usual guard, by up to its shift.</summary>
    private int GuardForReports(int usual)
    {
        // Room for a frame's drift, and for the search around its report.
        const int SpareColumns = 6;

        int Needed(Report report) =>
            Math.Min(usual + Math.Abs(report.Shift.Columns), Math.Abs(report.InRecording.Offset) + SpareColumns);

        return Reports.Select(Needed).Append(usual).Max();
    }

    /// <summary>The shift to use for a run, or null to leave it out.</summary>
    private Shift? Choose(string subject, (Shift Shift, int Frames)? found, bool isFirst)
    {
        if (found is (Shift shift, int frames))
        {
            if (frames > 0)
            {
                run.Messages.WriteLine(
                    $"{subject} fit with --slot-shift {shift.Slots} --offset-shift {shift.Columns} "
                        + $"({shift.Slots * Units.SlotSeconds:F1} s and {shift.Columns * Units.ColumnHertz:F0} Hz), "
                        + $"as {frames:N0} frames agree."
                );
            }

            return shift;
        }

        // Few or faint frames prove no shift, but may need none. Their payloads' checks will tell.
        if (isFirst && (!_isPlaced || SlotShift != null))
        {
            var plain = new Shift(SlotShift ?? 0, OffsetShift ?? 0);
            run.Messages.WriteLine(
                $"{subject} match too few frames to tell their shift, so they are tried as they stand, with "
                    + $"--slot-shift {plain.Slots} --offset-shift {plain.Columns}."
            );
            return plain;
        }

        run.Messages.WriteLine($"{subject} match too few frames to tell their shift, and are left out.");
        return null;
    }
}
