using OnboardDecoder.Recordings;

namespace OnboardDecoder.Signals;

/// <summary>
/// Finds the shift between a board's reports and frames seen in a recording. Each pair of one sequence votes for its
/// own difference. The true pairs agree, whatever the size of the shift, and the others scatter.
/// </summary>
internal sealed class ShiftVote(IReadOnlyList<Frame> reports)
{
    // A shift is accepted if scattered votes would agree so well at most this often.
    private const double MostChance = 0.01;

    // It also needs this many times the votes of any other, since a transmitter that repeats itself fits several.
    private const int LeadOverRival = 2;

    // This bounds the time and memory of a vote against a list of many days.
    private const int MostVotes = 1_000_000;

    // Frames lie on so many grids at least, even without Doppler.
    private const int FewestColumns = 8;

    // Votes agree if they lie within a slot and a column of one shift.
    private static readonly Shift[] Neighbourhood =
    [
        .. from slots in Enumerable.Range(-1, 3)
        from columns in Enumerable.Range(-1, 3)
        select new Shift(slots, columns),
    ];

    private readonly ILookup<int, Frame> _bySequence = reports.ToLookup(frame => frame.Sequence);
    private readonly long _reportedSlots = SpanOf(reports, frame => frame.Slot);

    /// <summary>The shift and the number of frames that agree on it, or null if the evidence is too weak.</summary>
    /// <param name="seen">Frames in the recording's slots and columns, the most useful first.</param>
    /// <param name="slots">That part of the shift, if it is known.</param>
    /// <param name="columns">The other part, if it is known.</param>
    public (Shift Shift, int Frames)? Find(IReadOnlyList<Frame> seen, long? slots, int? columns)
    {
        Dictionary<Shift, int> votes = Votes(seen).Take(MostVotes).CountBy(vote => vote).ToDictionary();
        int Support(Shift shift) => Around(shift).Sum(votes.GetValueOrDefault);

        (Shift Shift, int Support)[] candidates =
        [
            .. votes
                .Keys.Select(vote => new Shift(slots ?? vote.Slots, columns ?? vote.Columns))
                .Distinct()
                .Select(shift => (shift, Support(shift))),
        ];
        if (candidates.Length == 0)
            return null;

        (Shift best, int support) = candidates.MaxBy(candidate => candidate.Support);
        int rival = candidates
            .Where(other => AreApart(other.Shift, best))
            .Select(other => other.Support)
            .DefaultIfEmpty()
            .Max();
        if (support < LeadOverRival * rival || ChanceOf(support, votes.Values.Sum(), seen) > MostChance)
            return null;

        double MeanStep(Func<Shift, long> part) =>
            Around(best).Sum(shift => (double)votes.GetValueOrDefault(shift) * (part(shift) - part(best))) / support;

        var mean = new Shift(
            slots ?? best.Slots + (long)Math.Round(MeanStep(shift => shift.Slots)),
            columns ?? best.Columns + (int)Math.Round(MeanStep(shift => shift.Columns))
        );
        return (mean, support);
    }

    private static IEnumerable<Shift> Around(Shift shift) =>
        Neighbourhood.Select(step => new Shift(shift.Slots + step.Slots, shift.Columns + step.Columns));

    /// <summary>Nearer shifts than these share votes, and are no rivals.</summary>
    private static bool AreApart(Shift one, Shift other) =>
        Math.Abs(one.Slots - other.Slots) > Report.Reach + 1
        || Math.Abs(one.Columns - other.Columns) > Report.Reach + 1;

    private static long SpanOf(IReadOnlyList<Frame> frames, Func<Frame, long> part) =>
        frames.Count == 0 ? 1 : frames.Max(part) - frames.Min(part) + 1;

    private IEnumerable<Shift> Votes(IReadOnlyList<Frame> seen) =>
        from frame in seen
        from report in _bySequence[frame.Sequence]
        select new Shift(report.Slot - frame.Slot, report.Offset - frame.Offset);

    /// <summary>How often any one of the votes would have so many in its neighbourhood, if all fell evenly.</summary>
    private double ChanceOf(int support, int votes, IReadOnlyList<Frame> seen)
    {
        double slots = Math.Max(_reportedSlots, SpanOf(seen, frame => frame.Slot));
        double columns = Math.Max(FewestColumns, SpanOf(seen, frame => frame.Offset));
        double expected = votes * Neighbourhood.Length / (slots * columns);

        double logChance = Math.Log(votes);
        for (int others = 1; others < support; others++)
            logChance += Math.Log(expected / others);
        return Math.Exp(logChance);
    }
}
