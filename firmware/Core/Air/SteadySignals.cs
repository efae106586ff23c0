namespace OnboardDecoder.Firmware;

/// <summary>
/// Finds the columns that stay busy for longer than any hop does, and explains their cells. A stuck column or a carrier
/// is found in a long block of slots, even if some of its flags are missed. Another system's narrow burst is found as
/// a shorter run without a gap.
/// </summary>
internal sealed class SteadySignals(int[] cells, int maxWords)
{
    /// <summary>Runs are looked for once in this many slots.</summary>
    internal const int SlotsBetweenLooks = 4;

    /// <summary>A header, which is the longest hop, touches four slots. A run is twice that.</summary>
    internal const int RunSlots = 8;

    /// <summary>The columns that have not been free twice running in this block. The history keeps it up.</summary>
    internal readonly ushort[] NeverQuiet = new ushort[maxWords];

    /// <summary>The columns whose new cells count as evidence.</summary>
    internal readonly ushort[] NotSteady = new ushort[maxWords];

    private const int BlockSlots = 16;

    private readonly ushort[] _steadyInLastBlock = new ushort[maxWords];
    private int _words;
    private int _stride;

    internal void Configure(int words, int stride)
    {
        _words = words;
        _stride = stride;
        for (int word = 0; word < words; word++)
        {
            NeverQuiet[word] = AirHistory.AllBusy;
            NotSteady[word] = AirHistory.AllBusy;
            _steadyInLastBlock[word] = 0;
        }
    }

    /// <summary>Call when the tick is a multiple of <see cref="SlotsBetweenLooks"/>.</summary>
    /// <param name="tick">The slot that has just been stored.</param>
    /// <param name="runsCount">False if a wide signal or a crowd of frames makes runs of its own.</param>
    internal void Look(int tick, bool runsCount)
    {
        if ((tick & (BlockSlots - 1)) == 0)
            EndBlock(tick);
        if (runsCount)
            FindRuns(tick);
    }

    /// <summary>A column that was never quiet in a block is explained from the block before to the next.</summary>
    private void EndBlock(int tick)
    {
        for (int word = 0; word < _words; word++)
        {
            int steady = NeverQuiet[word];
            int newlySteady = steady & ~_steadyInLastBlock[word];
            if (newlySteady != 0)
                Explain(tick, 2 * BlockSlots, word, newlySteady);
            _steadyInLastBlock[word] = (ushort)steady;
            NotSteady[word] = (ushort)~steady;
            NeverQuiet[word] = AirHistory.AllBusy;
        }
    }

    /// <summary>A run is explained from where it may have begun, until a look finds that it has ended.</summary>
    private void FindRuns(int tick)
    {
        int[] history = cells;
        int stride = _stride;
        int beforeRun = tick - RunSlots;
        ushort[] notSteady = NotSteady;
        ushort[] steady = _steadyInLastBlock;
        for (int word = _words - 1; word >= 0; word--)
        {
            // Every second slot is tried first, since a hop often fills two in a row.
            int column = AirHistory.MarginWords + word;
            int run = AirHistory.AllBusy;
            for (int slot = tick; run != 0 && slot != beforeRun; slot -= 2)
                run &= history[(slot & AirHistory.RowMask) * stride + column];
            for (int slot = tick - 1; run != 0 && slot != beforeRun - 1; slot -= 2)
                run &= history[(slot & AirHistory.RowMask) * stride + column];

            int begun = run & notSteady[word];
            if (begun != 0)
                Explain(tick, RunSlots + SlotsBetweenLooks - 1, word, begun);
            notSteady[word] = (ushort)~(run | steady[word]);
        }
    }

    private void Explain(int tick, int slots, int word, int columns)
    {
        for (int age = 0; age < slots; age++)
            cells[((tick - age) & AirHistory.RowMask) * _stride + AirHistory.MarginWords + word] &= ~(columns << 16);
    }
}
