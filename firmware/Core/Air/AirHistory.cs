using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// The last 64 slots, with what each cell is worth as evidence. A busy cell is worth more the emptier its slot is, and
/// nothing once an accepted frame, a steady signal or a wide one explains it. A slot is at row tick % 64.
/// </summary>
internal sealed class AirHistory
{
    internal const int RowMask = 63;

    /// <summary>Free columns before and after each row, so that a drifting track needs no bounds check.</summary>
    internal const int Margin = 16;

    /// <summary>The same in words, at each end of a row of <see cref="Cells"/>.</summary>
    internal const int MarginWords = 1;

    /// <summary>In a shifted word of <see cref="Cells"/>: the cell is busy.</summary>
    internal const int Busy = 1;

    /// <summary>In a shifted word of <see cref="Cells"/>: the cell is busy, and nothing explains it yet.</summary>
    internal const int Unexplained = 0x10000;

    /// <summary>The half of a word that holds the busy flags.</summary>
    internal const int AllBusy = 0xFFFF;

    /// <summary>The level of a slot in which the whole channel is busy.</summary>
    internal const int Levels = 64;

    /// <summary>
    /// Each word holds 16 columns: their busy flags, and above those the same for the unexplained ones.
    /// </summary>
    internal readonly int[] Cells;

    /// <summary>For each row, the OR of its words' busy flags. It lets a quiet row be passed over unread.</summary>
    internal readonly ushort[] BusyInAnyWord = new ushort[RowMask + 1];

    /// <summary>
    /// For each row, the share of the channel that is busy and not steady, out of <see cref="Levels"/>.
    /// </summary>
    internal readonly byte[] Level = new byte[RowMask + 1];

    internal readonly byte[] WorthByLevel = new byte[Levels + 1];
    internal readonly byte[] CostByLevel = new byte[Levels + 1];
    internal readonly byte[] BusyWorth = new byte[RowMask + 1];
    internal readonly byte[] FreeCost = new byte[RowMask + 1];

    internal readonly SteadySignals Steady;
    internal readonly WideSignals Wide;

    /// <summary>The words of a row of <see cref="Cells"/>, without its margins.</summary>
    internal int Words;

    /// <summary>Words from one row of <see cref="Cells"/> to the next.</summary>
    internal int Stride;

    /// <summary>Set when a frame explains its cells, for whoever keeps a summary of them.</summary>
    internal bool HasNewExplanations;

    // An almost empty slot and a full one count as this busy, so that no cell is worth or costs without limit.
    private const int QuietLevels = 3;
    private const int QuietPerMille = 40;
    private const int FullPerMille = 990;

    private readonly byte[] _bitCounts = new byte[256];
    private int _channelColumns;

    internal AirHistory(int maxColumns)
    {
        int words = SlotRecord.FlagWords(maxColumns);

        // One word more than the rows and their margins, because BusyFrom reads on into the next.
        Cells = new int[(RowMask + 1) * (words + 2 * MarginWords) + 1];
        Steady = new SteadySignals(this, words);
        Wide = new WideSignals(this);
        for (int value = 1; value < 256; value++)
            _bitCounts[value] = (byte)(_bitCounts[value >> 1] + (value & 1));
    }

    internal void Configure(DecoderSettings settings)
    {
        Words = SlotRecord.FlagWords(settings.Columns);
        _channelColumns = settings.Grids * settings.Positions;
        Stride = Words + 2 * MarginWords;
        Array.Clear(Cells, 0, Cells.Length);
        Array.Clear(BusyInAnyWord, 0, BusyInAnyWord.Length);
        Array.Clear(Level, 0, Level.Length);
        Array.Clear(BusyWorth, 0, BusyWorth.Length);
        Array.Clear(FreeCost, 0, FreeCost.Length);
        Steady.Restart();
        Wide.Restart();

        // A tolerated share covers nearly all frames if the detector's own rate of misses is about a fifth of it.
        int missPerMille = 2 * settings.MissPercent + 1;
        for (int level = 0; level <= Levels; level++)
        {
            int busyPerMille = BusyPerMilleAt(level);
            WorthByLevel[level] = AtLeastZero(Evidence.OfRatio(1000 - missPerMille, busyPerMille));
            CostByLevel[level] = AtLeastZero(Evidence.OfRatio(1000 - busyPerMille, missPerMille));
        }
    }

    /// <summary>
    /// Stores a slot, and says whether a wide signal drowned it. A blank one is no evidence either way.
    /// </summary>
    internal bool Push(int tick, ushort[]? record)
    {
        int row = tick & RowMask;
        bool isDrowned = false;
        Array.Clear(Cells, row * Stride, Stride);
        Wide.DrownedInARow[row] = 0;
        if (record == null)
        {
            BusyInAnyWord[row] = 0;
            Level[row] = 0;
            BusyWorth[row] = 0;
            FreeCost[row] = 0;
        }
        else
        {
            int busyCells = FillCells(row, record);
            int level = busyCells * Levels / _channelColumns;
            if (level > Levels)
                level = Levels;

            // The cells that a wide signal leaves are worth what they were before it came.
            isDrowned = busyCells >= WideSignals.FewestColumns && Wide.Explain(row, record);
            if (isDrowned)
                level = Level[(tick - 1) & RowMask];
            Level[row] = (byte)level;
            BusyWorth[row] = WorthByLevel[level];
            FreeCost[row] = CostByLevel[level];
        }

        if ((tick & (SteadySignals.SlotsBetweenLooks - 1)) == 0)
            Steady.Look(tick);
        return isDrowned;
    }

    /// <summary>Copies a slot's flags into a record for the screen, without those of a long drowning.</summary>
    internal void Recall(int tick, ushort[] record)
    {
        const int ToUnexplained = 16;
        int row = tick & RowMask;
        int[] cells = Cells;
        int toCell = row * Stride + MarginWords - SlotRecord.Flags;
        int word = SlotRecord.Flags + Words;
        if (Wide.DrownedInARow[row] > WideSignals.SlotsThatPass)
        {
            while (--word >= SlotRecord.Flags)
                record[word] = (ushort)(cells[toCell + word] >> ToUnexplained);
            return;
        }

        while (--word >= SlotRecord.Flags)
            record[word] = (ushort)cells[toCell + word];
    }

    /// <summary>
    /// A word in which <see cref="Busy"/> and <see cref="Unexplained"/> are those of one cell. The column counts the
    /// margin.
    /// </summary>
    internal int At(int tick, int column) => Cells[(tick & RowMask) * Stride + (column >> 4)] >> (column & 15);

    /// <summary>The busy flags from a column upwards, of which the lowest 16 hold.</summary>
    internal int BusyFrom(int tick, int column)
    {
        int[] cells = Cells;
        int word = (tick & RowMask) * Stride + (column >> 4);
        return ((cells[word + 1] << 16) | (cells[word] & AllBusy)) >> (column & 15);
    }

    private static byte AtLeastZero(int evidence) => (byte)(evidence < 0 ? 0 : evidence);

    private static int BusyPerMilleAt(int level)
    {
        if (level < QuietLevels)
            return QuietPerMille;
        return level == Levels ? FullPerMille : 1000 * level / Levels;
    }

    /// <summary>Fills a row of cells that has been cleared, and counts those that are busy and not steady.</summary>
    private int FillCells(int row, ushort[] record)
    {
        ushort[] notSteady = Steady.NotSteady;
        int[] cells = Cells;
        byte[] bitCounts = _bitCounts;
        int toCell = row * Stride + MarginWords - SlotRecord.Flags;
        int count = 0;
        int inAnyWord = 0;
        int word = SlotRecord.Flags + Words;
        while (--word >= SlotRecord.Flags)
        {
            int busy = record[word];
            if (busy == 0)
                continue;

            int unexplained = busy & notSteady[word - SlotRecord.Flags];
            cells[toCell + word] = (unexplained << 16) | busy;
            count += bitCounts[unexplained >> 8] + bitCounts[unexplained & 0xFF];
            inAnyWord |= busy;
        }

        BusyInAnyWord[row] = (ushort)inAnyWord;
        return count;
    }
}
