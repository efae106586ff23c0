using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// The recent flags, laid out so that one AND tests one hop for many hypotheses. A bit is a lane: bit
/// age × lanes + offset of <c>Rows[k][position]</c> is the flag that the frame's slot k would have set, had it begun
/// <c>age</c> slots before the newest start that the ring can judge.
/// </summary>
internal sealed class LaneRing
{
    /// <summary>Oldest first. Rows past the frame's length are all ones, so an unrolled scan may run over them.</summary>
    internal readonly ulong[][] Rows;

    internal readonly ulong[] Ones;

    private readonly ulong[][] _storage;
    private int _length;
    private int _words;
    private int _grids;
    private int _lanes;
    private ulong _keep;
    private bool _fillsFromBytes;

    internal LaneRing(MemoryPlan plan)
    {
        _storage = new ulong[plan.RingRows][];
        for (int row = 0; row < _storage.Length; row++)
            _storage[row] = new ulong[plan.RingWords];
        Ones = new ulong[plan.RingWords];
        for (int position = 0; position < Ones.Length; position++)
            Ones[position] = ulong.MaxValue;
        Rows = new ulong[plan.RingRows > ExactScan.UnrolledRows ? plan.RingRows : ExactScan.UnrolledRows][];
    }

    internal static int RowsFor(DecoderSettings settings) => settings.IsAir ? AirRows.Count : settings.Fragments;

    /// <summary>A word for each hop position, and for each by which the last bank lies above the first.</summary>
    internal static int UsedWords(DecoderSettings settings) =>
        settings.Positions + (settings.Banks - 1) * settings.LanesPerSlot / settings.Grids;

    /// <summary>An even number, because a flag word fills two.</summary>
    internal static int WordsFor(DecoderSettings settings) => (UsedWords(settings) + 1) & ~1;

    /// <summary>The last bank may reach a word of lanes past the last column.</summary>
    internal static int PaddedRecordWords(int columns) => SlotRecord.Words(columns + 64);

    internal void Configure(DecoderSettings settings)
    {
        _length = RowsFor(settings);
        _words = UsedWords(settings);
        _grids = settings.Grids;
        _lanes = settings.LanesPerSlot;
        _keep = Lanes.Lowest(_lanes * (settings.BatchDepth - 1));
        _fillsFromBytes = _grids == 8 && _lanes * settings.BatchDepth == 64;
        for (int row = 0; row < Rows.Length; row++)
        {
            Rows[row] = row < _length ? _storage[row] : Ones;
            if (row < _length)
                Array.Clear(_storage[row], 0, Ones.Length);
        }
    }

    /// <summary>Recycles the oldest row as the newest: the row before it, aged one slot, under the record's flags.</summary>
    internal void Push(ushort[] record)
    {
        ulong[][] rows = Rows;
        int last = _length - 1;
        ulong[] row = rows[0];
        ulong[] previous = rows[last];
        Array.Copy(rows, 1, rows, 0, last);
        rows[last] = row;
        if (!_fillsFromBytes)
            FillFromBits(row, previous, record);
        else if (_lanes == 8)
            FillFromBytes(row, previous, record);
        else
            FillFromBytePairs(row, previous, record);
    }

    /// <summary>Eight grids at full depth: a position's flags are a byte of the record, and the oldest lanes shift out by themselves.</summary>
    private void FillFromBytes(ulong[] row, ulong[] previous, ushort[] record)
    {
        int position = (_words + 1) & ~1;
        int source = SlotRecord.Flags + (position >> 1);
        do
        {
            ulong flags;
            row[--position] = (flags = record[--source]) >> 8 | previous[position] << 8;
            row[--position] = previous[position] << 8 | (byte)flags;
        } while (position != 0);
    }

    /// <summary>The same for 16 offsets: a position's flags are its byte and the next.</summary>
    private void FillFromBytePairs(ulong[] row, ulong[] previous, ushort[] record)
    {
        int position = (_words + 1) & ~1;
        int source = SlotRecord.Flags + (position >> 1);
        ulong flags = record[source];
        do
        {
            row[--position] = (flags & 0xFF) << 8 | (flags = record[--source]) >> 8 | previous[position] << 16;
            row[--position] = previous[position] << 16 | flags;
        } while (position != 0);
    }

    private void FillFromBits(ulong[] row, ulong[] previous, ushort[] record)
    {
        ulong keep = _keep;
        int lanes = _lanes,
            grids = _grids;
        ulong mask = Lanes.Lowest(lanes);
        for (int position = 0, column = 0, end = _words; position < end; position++, column += grids)
        {
            int source = SlotRecord.Flags + (column >> 4);
            ulong flags = (ulong)record[source] >> (column & 15);
            for (int filled = 16 - (column & 15); filled < lanes; filled += 16)
                flags |= (ulong)record[++source] << filled;
            row[position] = keep == 0 ? flags & mask : (previous[position] & keep) << lanes | flags & mask;
        }
    }
}
