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

    /// <summary>The tick of the last slot that a wide signal drowned.</summary>
    internal int LastDrowned;

    // A detector sets every flag under a wide signal, such as LoRa. Frames alone do not fill so many words in a row.
    private const int DrownedWords = 3;
    private const int ColumnsPerWord = 16;

    // A drowned cell passes the screen as a busy one. After so many such slots in a row, nearly every guess would.
    private const int DrownedSlotsThatPass = 4;

    // From this level on, frames alone make long runs in a column.
    private const int CrowdedLevel = 28;

    // An almost empty slot and a full one count as this busy, so that no cell is worth or costs without limit.
    private const int QuietLevels = 3;
    private const int QuietPerMille = 40;
    private const int FullPerMille = 990;

    private readonly ushort[] _flags;
    private readonly SteadySignals _steady;
    private readonly byte[] _bitCounts = new byte[256];
    private int _words;
    private int _channelColumns;
    private int _drownedInARow;

    internal AirHistory(int maxColumns)
    {
        int words = SlotRecord.FlagWords(maxColumns);

        // One word more than the rows and their margins, because BusyFrom reads on into the next.
        Cells = new int[(RowMask + 1) * (words + 2 * MarginWords) + 1];
        _flags = new ushort[(RowMask + 1) * words];
        _steady = new SteadySignals(Cells, words);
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
        _steady.Configure(_words, Stride);
        LastDrowned = -SteadySignals.RunSlots;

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
            Array.Clear(_steady.NeverQuiet, 0, words);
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

            // The cells that a wide signal leaves are worth what they were before it came.
            if (busyCells >= DrownedWords * ColumnsPerWord && ExplainDrowned(tick))
                level = Level[(tick - 1) & RowMask];
            Level[row] = (byte)level;
            BusyWorth[row] = WorthByLevel[level];
            FreeCost[row] = CostByLevel[level];
        }

        if ((tick & (SteadySignals.SlotsBetweenLooks - 1)) == 0)
        {
            int sinceDrowned = tick - LastDrowned;
            bool wasDrowned = sinceDrowned >= 0 && sinceDrowned < SteadySignals.RunSlots;
            _steady.Look(tick, runsCount: !wasDrowned && Level[row] < CrowdedLevel);
        }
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
        ushort[] neverQuiet = _steady.NeverQuiet;
        ushort[] notSteady = _steady.NotSteady;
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
    /// Says whether a wide signal has drowned a part of the slot. Those cells stay busy, so that they are no evidence
    /// against a frame, and are explained, so that they are none for one.
    /// </summary>
    private bool ExplainDrowned(int tick)
    {
        ushort[] flags = _flags;
        int first = (tick & RowMask) * _words;
        int end = first + _words;
        bool isDrowned = false;

        // Any stretch that is long enough holds one of the words that are tried here.
        for (int word = first + DrownedWords - 1; word < end; word += DrownedWords)
        {
            if (flags[word] != AllBusy)
                continue;

            int from = word;
            while (from > first && flags[from - 1] == AllBusy)
                from--;
            while (word + 1 < end && flags[word + 1] == AllBusy)
                word++;
            if (word - from + 1 < DrownedWords)
                continue;

            if (!isDrowned)
                NoteDrowned(tick);
            isDrowned = true;

            // The signal's edges lie in the words on either side.
            int lowest = from > first ? from - 1 : from;
            int highest = word + 1 < end ? word + 1 : word;
            ExplainWords(tick & RowMask, lowest - first, highest - first);
        }

        return isDrowned;
    }

    private void NoteDrowned(int tick)
    {
        if (tick - LastDrowned != 1)
            _drownedInARow = 0;
        if (_drownedInARow <= DrownedSlotsThatPass)
            _drownedInARow++;
        LastDrowned = tick;
    }

    private void ExplainWords(int row, int lowest, int highest)
    {
        for (int word = lowest; word <= highest; word++)
            Cells[row * Stride + MarginWords + word] &= AllBusy;
        if (_drownedInARow <= DrownedSlotsThatPass)
            return;

        Array.Clear(_flags, row * _words + lowest, highest - lowest + 1);
        Array.Clear(_steady.NeverQuiet, lowest, highest - lowest + 1);
    }
}
