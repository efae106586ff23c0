namespace OnboardDecoder.Firmware;

/// <summary>
/// Finds the columns that stay busy for longer than any hop does, and explains their cells. A stuck column or a carrier
/// is found in a long block of slots, even if some of its flags are missed. Another system's narrow burst is found as
/// a shorter run without a gap.
/// </summary>
internal sealed class SteadySignals(AirHistory history, int maxWords)
{
    /// <summary>Runs are looked for once in this many slots.</summary>
    internal const int SlotsBetweenLooks = 4;

    /// <summary>A header, which is the longest hop, touches four slots. A run is three times that.</summary>
    internal const int RunSlots = 12;

    /// <summary>The columns whose new cells count as evidence.</summary>
    internal readonly ushort[] NotSteady = new ushort[maxWords];

    /// <summary>The words that had a steady column in the last block.</summary>
    internal int SteadyWords;

    private const int BlockSlots = 16;

    // From this level on, frames alone make such runs.
    private const int CrowdedLevel = 20;

    private readonly ushort[] _steadyInLastBlock = new ushort[maxWords];
    private bool _hasRuns;

    internal void Restart()
    {
        SteadyWords = 0;
        _hasRuns = false;
        for (int word = 0; word < history.Words; word++)
        {
            NotSteady[word] = AirHistory.AllBusy;
            _steadyInLastBlock[word] = 0;
        }
    }

    /// <summary>Call once a slot whose tick is a multiple of <see cref="SlotsBetweenLooks"/> has been stored.</summary>
    internal void Look(int tick)
    {
        if ((tick & (BlockSlots - 1)) == 0)
            EndBlock(tick);
        if (history.Level[tick & AirHistory.RowMask] < CrowdedLevel && MayHaveRuns(tick))
            FindRuns(tick);
    }

    /// <summary>
    /// A column that was never free twice running in a block is explained from the block before to the next.
    /// </summary>
    private void EndBlock(int tick)
    {
        // A wide signal that lasts would make all its columns seem steady.
        bool wasDrowned = history.Wide.LongestDrowning > WideSignals.SlotsThatPass;
        history.Wide.LongestDrowning = 0;
        if (wasDrowned)
            return;

        int[] cells = history.Cells;
        int stride = history.Stride;
        SteadyWords = 0;
        for (int word = history.Words - 1; word >= 0; word--)
        {
            int inRow = AirHistory.MarginWords + word;
            int steady = AirHistory.AllBusy;
            int later = cells[(tick & AirHistory.RowMask) * stride + inRow];
            for (int age = 1; steady != 0 && age <= BlockSlots; age++)
            {
                int earlier = cells[((tick - age) & AirHistory.RowMask) * stride + inRow];
                steady &= earlier | later;
                later = earlier;
            }

            if (steady != 0)
            {
                SteadyWords++;
                Explain(tick, 2 * BlockSlots, word, steady & ~_steadyInLastBlock[word]);
            }

            _steadyInLastBlock[word] = (ushort)steady;
            NotSteady[word] = (ushort)~steady;
        }
    }

    /// <summary>
    /// A run needs the same bit of some word in each of its slots. Drowned slots make runs of their own.
    /// </summary>
    private bool MayHaveRuns(int tick)
    {
        int inEverySlot = AirHistory.AllBusy;
        for (int age = 0; age < RunSlots && (inEverySlot != 0 || _hasRuns); age++)
        {
            int row = (tick - age) & AirHistory.RowMask;
            if (history.Wide.DrownedInARow[row] != 0)
                return false;
            inEverySlot &= history.BusyInAnyWord[row];
        }

        return inEverySlot != 0 || _hasRuns;
    }

    /// <summary>A run is explained from where it may have begun, until a look finds that it has ended.</summary>
    private void FindRuns(int tick)
    {
        int[] cells = history.Cells;
        int stride = history.Stride;
        int beforeRun = tick - RunSlots;
        ushort[] notSteady = NotSteady;
        ushort[] steady = _steadyInLastBlock;
        _hasRuns = false;
        for (int word = history.Words - 1; word >= 0; word--)
        {
            // Every second slot is tried first, since a hop often fills two in a row.
            int inRow = AirHistory.MarginWords + word;
            int run = AirHistory.AllBusy;
            for (int slot = tick; run != 0 && slot != beforeRun; slot -= 2)
                run &= cells[(slot & AirHistory.RowMask) * stride + inRow];
            for (int slot = tick - 1; run != 0 && slot != beforeRun - 1; slot -= 2)
                run &= cells[(slot & AirHistory.RowMask) * stride + inRow];

            if (run != 0)
            {
                _hasRuns = true;
                Explain(tick, RunSlots + SlotsBetweenLooks - 1, word, run & notSteady[word]);
            }

            notSteady[word] = (ushort)~(run | steady[word]);
        }
    }

    private void Explain(int tick, int slots, int word, int columns)
    {
        int[] cells = history.Cells;
        int stride = history.Stride;
        for (int age = 0; columns != 0 && age < slots; age++)
            cells[((tick - age) & AirHistory.RowMask) * stride + AirHistory.MarginWords + word] &= ~(columns << 16);
    }
}
