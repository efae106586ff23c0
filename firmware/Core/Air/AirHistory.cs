using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// The last 64 slots, with what each cell is worth as evidence. A busy cell is worth more the emptier its slot is, and
/// nothing once an accepted frame or a steady signal explains it. A slot is at row tick % 64.
/// </summary>
internal sealed class AirHistory
{
    internal const int RowMask = 63;

    /// <summary>Free columns before and after each row, so that a drifting track needs no bounds check.</summary>
    internal const int Margin = 16;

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

    /// <summary>
    /// For each row, the share of the channel that is busy and not steady, out of <see cref="Levels"/>.
    /// </summary>
    internal readonly byte[] Level = new byte[RowMask + 1];

    internal readonly byte[] WorthByLevel = new byte[Levels + 1];
    internal readonly byte[] CostByLevel = new byte[Levels + 1];
    internal readonly byte[] BusyWorth = new byte[RowMask + 1];
    internal readonly byte[] FreeCost = new byte[RowMask + 1];

    /// <summary>Words from one row of <see cref="Cells"/> to the next.</summary>
    internal int Stride;

    // Steady signals are looked for in blocks of this many slots.
    private const int SteadyBlock = 16;

    // A row of cells has a word of margin at each end.
    private const int MarginWords = 1;

    // An almost empty slot and a full one count as this busy, so that no cell is worth or costs without limit.
    private const int QuietLevels = 3;
    private const int QuietPerMille = 40;
    private const int FullPerMille = 990;

    private readonly ushort[] _flags;
    private readonly ushort[] _neverQuiet;
    private readonly ushort[] _notSteady;
    private readonly byte[] _bitCounts = new byte[256];
    private int _words;
    private int _channelColumns;

    internal AirHistory(int maxColumns)
    {
        int words = SlotRecord.FlagWords(maxColumns);

        // One word more than the rows and their margins, because BusyFrom reads on into the next.
        Cells = new int[(RowMask + 1) * (words + 2 * MarginWords) + 1];
        _flags = new ushort[(RowMask + 1) * words];
        _neverQuiet = new ushort[words];
        _notSteady = new ushort[words];
        for (int value = 1; value < 256; value++)
            _bitCounts[value] = (byte)(_bitCounts[value >> 1] + (value & 1));
    }

    internal void Configure(DecoderSettings settings)
    {
        _words = SlotRecord.FlagWords(settings.Columns);
        _channelColumns = settings.Grids * settings.Positions;
        Stride = _words + 2 * MarginWords;
        Array.Clear(Cells, 0, Cells.Length);
        Array.Clear(_flags, 0, _flags.Length);
        Array.Clear(Level, 0, Level.Length);
        Array.Clear(BusyWorth, 0, BusyWorth.Length);
        Array.Clear(FreeCost, 0, FreeCost.Length);
        for (int word = 0; word < _words; word++)
        {
            _neverQuiet[word] = AllBusy;
            _notSteady[word] = AllBusy;
        }

        // A tolerated share covers nearly all frames if the detector's own rate of misses is about a fifth of it.
        int missPerMille = 2 * settings.MissPercent + 1;
        for (int level = 0; level <= Levels; level++)
        {
            int busyPerMille = BusyPerMilleAt(level);
            WorthByLevel[level] = AtLeastZero(Evidence.OfRatio(1000 - missPerMille, busyPerMille));
            CostByLevel[level] = AtLeastZero(Evidence.OfRatio(1000 - busyPerMille, missPerMille));
        }
    }

    /// <summary>Stores a slot. A blank one is no evidence either way.</summary>
    internal void Push(int tick, ushort[]? record)
    {
        int row = tick & RowMask;
        int words = _words;
        if (record == null)
        {
            Array.Clear(Cells, row * Stride, Stride);
            Array.Clear(_flags, row * words, words);
            Array.Clear(_neverQuiet, 0, words);
            Level[row] = 0;
            BusyWorth[row] = 0;
            FreeCost[row] = 0;
        }
        else
        {
            Array.Copy(record, SlotRecord.Flags, _flags, row * words, words);
            int busyCells = FillCells(row * words, ((tick - 1) & RowMask) * words, row * Stride + MarginWords);
            int level = busyCells * Levels / _channelColumns;
            if (level > Levels)
                level = Levels;
            Level[row] = (byte)level;
            BusyWorth[row] = WorthByLevel[level];
            FreeCost[row] = CostByLevel[level];
        }

        if ((tick & (SteadyBlock - 1)) == 0)
            EndBlock(tick);
    }

    /// <summary>Copies a slot's flags into a record.</summary>
    internal void Recall(int tick, ushort[] record) =>
        Array.Copy(_flags, (tick & RowMask) * _words, record, SlotRecord.Flags, _words);

    /// <summary>
    /// A word in which <see cref="Busy"/> and <see cref="Unexplained"/> are those of one cell. The column counts the
    /// margin.
    /// </summary>
    internal int At(int tick, int column) => Cells[(tick & RowMask) * Stride + (column >> 4)] >> (column & 15);

    /// <summary>The busy flags from a column upwards, of which the lowest 16 hold.</summary>
    internal int BusyFrom(int tick, int column)
    {
        int word = (tick & RowMask) * Stride + (column >> 4);
        return ((Cells[word + 1] << 16) | (Cells[word] & AllBusy)) >> (column & 15);
    }

    private static byte AtLeastZero(int evidence) => (byte)(evidence < 0 ? 0 : evidence);

    private static int BusyPerMilleAt(int level)
    {
        if (level < QuietLevels)
            return QuietPerMille;
        return level == Levels ? FullPerMille : 1000 * level / Levels;
    }

    /// <summary>Fills a row of cells, and counts those that are busy and not steady.</summary>
    /// <param name="now">The first word of this slot's flags.</param>
    /// <param name="before">The first word of the flags of the slot before.</param>
    /// <param name="firstCell">The first word of <see cref="Cells"/> to fill.</param>
    private int FillCells(int now, int before, int firstCell)
    {
        ushort[] flags = _flags;
        ushort[] neverQuiet = _neverQuiet;
        ushort[] notSteady = _notSteady;
        int[] cells = Cells;
        byte[] bitCounts = _bitCounts;
        int count = 0;
        int word = _words;
        do
        {
            word--;
            int busy = flags[now + word];
            int unexplained = busy & notSteady[word];
            cells[firstCell + word] = (unexplained << 16) | busy;
            count += bitCounts[unexplained >> 8] + bitCounts[(byte)unexplained];
            if (neverQuiet[word] != 0)
                neverQuiet[word] = (ushort)(neverQuiet[word] & (busy | flags[before + word]));
        } while (word != 0);
        return count;
    }

    /// <summary>
    /// A column that was never free twice running in a whole block is steady: no frame stays so long. That explains it,
    /// from the block before to the next.
    /// </summary>
    private void EndBlock(int tick)
    {
        for (int word = 0; word < _words; word++)
        {
            int newlySteady = _neverQuiet[word] & _notSteady[word];
            for (int age = 0; newlySteady != 0 && age < 2 * SteadyBlock; age++)
                Cells[((tick - age) & RowMask) * Stride + MarginWords + word] &= ~(newlySteady << 16);
            _notSteady[word] = (ushort)~_neverQuiet[word];
            _neverQuiet[word] = AllBusy;
        }
    }
}
