namespace OnboardDecoder.Firmware;

/// <summary>
/// The size of every buffer, fixed before start-up. Settings that fit the plan can be switched to without touching the
/// heap.
/// </summary>
public sealed class MemoryPlan
{
    /// <summary>The most channels that one board decodes.</summary>
    public const int MaxChannels = 8;

    /// <summary>Channels, each with a decoder of its own.</summary>
    public int Channels { get; set; } = 1;

    /// <summary>
    /// The most matches that a channel takes up in one slot. It bounds the work under overload. Real air may spend
    /// 1,000 IL instructions on candidates for each.
    /// </summary>
    public int DetectionsPerSlot { get; set; } = 256;

    /// <summary>The transmit queue.</summary>
    public int QueueBytes { get; set; } = 2048;

    /// <summary>
    /// Candidates that slotted pruning can hold, 65,535 at most. Real air holds a quarter as many, which are larger.
    /// </summary>
    public int Candidates { get; set; } = 1024;

    /// <summary>
    /// Whether the answer to the last telecommand is kept, so that it can be sent again. That takes as much memory as
    /// the transmit queue. The presets do it, for tests in the loop.
    /// </summary>
    public bool CanResend { get; set; }

    /// <summary>Flags in a slot.</summary>
    public int Columns { get; private set; }

    internal int Sequences { get; private set; }

    internal int CustomFragments { get; private set; }

    internal int RingRows { get; private set; }

    internal int RingWords { get; private set; }

    internal int PruneRows { get; private set; }

    internal int PruneCells { get; private set; }

    /// <summary>The width of real air's history, or 0 if it is not planned for.</summary>
    internal int AirColumns { get; private set; }

    /// <summary>Real air: the copies of rows that the gate needs, and the words in each.</summary>
    internal int GateCopies { get; private set; }

    internal int GateWords { get; private set; }

    /// <summary>Grows the plan to hold <paramref name="settings"/>, and returns it.</summary>
    public MemoryPlan Include(DecoderSettings settings)
    {
        Sequences = Larger(Sequences, settings.Sequences);
        CustomFragments = Larger(CustomFragments, settings.DataRate == DataRate.Custom ? settings.Fragments : 0);
        RingRows = Larger(RingRows, LaneRing.RowsFor(settings));
        RingWords = Larger(RingWords, LaneRing.WordsFor(settings));
        Columns = Larger(Columns, settings.Columns);
        PruneRows = Larger(PruneRows, PruneRowsFor(settings));
        PruneCells = Larger(PruneCells, PruneRowsFor(settings) * settings.Columns);
        AirColumns = Larger(AirColumns, settings.IsAir ? settings.Columns : 0);
        GateCopies = Larger(GateCopies, GateRows.CopiesFor(settings));
        GateWords = Larger(GateWords, GateRows.CopiedWordsFor(settings));
        return this;
    }

    /// <summary>
    /// Grows the plan to hold a real data rate's slotted frames of any length, and real air with up to
    /// <paramref name="guard"/> columns. Returns it.
    /// </summary>
    public MemoryPlan Include(DataRate rate, bool slottedPruning = true, int guard = DecoderSettings.UsualGuard)
    {
        var longestSlotted = new DecoderSettings
        {
            DataRate = rate,
            Fragments = rate.MaxFragments(),
            Prune = slottedPruning,
        };
        var widestAir = new DecoderSettings { DataRate = rate, Guard = guard };
        Include(longestSlotted);
        return Include(widestAir);
    }

    /// <summary>Whether the settings of a telecommand, or settings that were included, fit.</summary>
    public bool Holds(DecoderSettings settings) =>
        settings.Sequences <= Sequences
        && settings.Columns <= (settings.IsAir ? AirColumns : Columns)
        && (settings.DataRate != DataRate.Custom || settings.Fragments <= CustomFragments)
        && LaneRing.RowsFor(settings) <= RingRows
        && LaneRing.WordsFor(settings) <= RingWords
        && GateRows.CopiesFor(settings) <= GateCopies
        && GateRows.CopiedWordsFor(settings) <= GateWords
        && PruneRowsFor(settings) <= PruneRows
        && PruneRowsFor(settings) * settings.Columns <= PruneCells;

    private static int PruneRowsFor(DecoderSettings settings) =>
        settings.Prune && !settings.IsAir ? settings.Window : 0;

    private static int Larger(int a, int b) => a > b ? a : b;
}
