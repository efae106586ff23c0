namespace OnboardDecoder.Firmware;

/// <summary>
/// The size of every buffer, fixed before start-up. Settings that fit the plan can be switched to without touching the heap.
/// </summary>
public sealed class MemoryPlan
{
    /// <summary>The most channels that one board decodes.</summary>
    public const int MaxChannels = 8;

    /// <summary>Channels, each with a decoder of its own.</summary>
    public int Channels { get; set; } = 1;

    /// <summary>The most frames that a channel reports in one slot. It bounds the work under overload.</summary>
    public int DetectionsPerSlot { get; set; } = 256;

    /// <summary>The transmit queue.</summary>
    public int QueueBytes { get; set; } = 2048;

    /// <summary>Candidates that pruning can hold, 65,535 at most.</summary>
    public int Candidates { get; set; } = 1024;

    /// <summary>Slots that pruning looks back over, or 0 if it is not planned for.</summary>
    public int PruneRows { get; private set; }

    /// <summary>Memory for the cells of the method in use.</summary>
    public int WorkspaceBytes { get; private set; }

    /// <summary>Sequences in the hop table.</summary>
    public int Sequences { get; private set; }

    /// <summary>Fragments in the hop table, and rows in the lane ring.</summary>
    public int Fragments { get; private set; }

    /// <summary>Words in a row of the lane ring.</summary>
    public int RingWords { get; private set; }

    /// <summary>Flags in a slot.</summary>
    public int Columns { get; private set; }

    /// <summary>Grows the plan to hold <paramref name="settings"/>, and returns it.</summary>
    public MemoryPlan Include(DecoderSettings settings)
    {
        Sequences = Larger(Sequences, settings.Sequences);
        Fragments = Larger(Fragments, settings.Fragments);
        RingWords = Larger(RingWords, LaneRing.WordsFor(settings));
        Columns = Larger(Columns, settings.Columns);
        PruneRows = Larger(PruneRows, PruneRowsFor(settings));
        WorkspaceBytes = Larger(WorkspaceBytes, WorkspaceFor(settings));
        return this;
    }

    /// <summary>Grows the plan to hold frames of any length at a real data rate, and returns it.</summary>
    public MemoryPlan Include(DataRate rate, bool slottedPruning = true) =>
        Include(new DecoderSettings { DataRate = rate, Fragments = rate.MaxFragments(), Prune = slottedPruning });

    /// <summary>Whether <paramref name="settings"/> fit.</summary>
    public bool Holds(DecoderSettings settings) =>
        settings.Sequences <= Sequences && settings.Fragments <= Fragments
        && LaneRing.WordsFor(settings) <= RingWords && settings.Columns <= Columns
        && PruneRowsFor(settings) <= PruneRows && WorkspaceFor(settings) <= WorkspaceBytes;

    private static int PruneRowsFor(DecoderSettings settings) => settings.Prune ? settings.Window : 0;

    private static int WorkspaceFor(DecoderSettings settings) => PruneRowsFor(settings) * settings.Columns;

    private static int Larger(int a, int b) => a > b ? a : b;
}
