namespace OnboardDecoder.Signals;

/// <summary>Which headers are looked for.</summary>
/// <param name="Layout">The one channel's, or null to take any layout at any frequency.</param>
/// <param name="MaxDrift">Hz/s, in either direction.</param>
internal sealed record HeaderScope(Layout? Layout, IReadOnlyList<SyncWord> SyncWords, int MaxDrift)
{
    // The margins were set for one sync word in a DR8 channel with its guard.
    private const double UsualColumns = 368;

    /// <summary>
    /// The bits of margin that pay for listening to more sync words, or to the whole band. Each doubling of the places
    /// at which noise can pass for a header costs one.
    /// </summary>
    public double ExtraMargin(SubbandPlan plan)
    {
        double channels = Layout == null ? Math.Max(1, plan.Columns / UsualColumns) : 1;
        return Math.Log2(channels * SyncWords.Count);
    }
}
