using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// The recent flags, laid out so that one AND tests one hop for many hypotheses. A bit is a lane: bit
/// age × lanes + grid of <c>Rows[k][position]</c> is the flag that fragment k would have set, had its frame begun
/// <c>age</c> slots before the newest start that the ring can judge.
/// </summary>
internal sealed class LaneRing
{
    /// <summary>Oldest first. Rows past the frame's length are all ones, so an unrolled scan may run over them.</summary>
    internal readonly ulong[][] Rows;

    private readonly ulong[][] _storage;
    private readonly ulong[] _ones;
    private int _length;
    private int _positions;
    private int _lanes;
    private ulong _keep;
    private bool _fillsFromBytes;

    internal LaneRing(MemoryPlan plan)
    {
        _storage = new ulong[plan.Fragments][];
        for (int row = 0; row < _storage.Length; row++)
            _storage[row] = new ulong[plan.RingWords];
        _ones = new ulong[plan.RingWords];
        for (int position = 0; position < _ones.Length; position++)
            _ones[position] = ulong.MaxValue;
        Rows = new ulong[plan.Fragments > ExactScan.UnrolledRows ? plan.Fragments : ExactScan.UnrolledRows][];
    }

    /// <summary>An even number, because a flag word fills two.</summary>
    internal static int WordsFor(DecoderSettings settings) => (settings.Positions + 1) & ~1;

    internal void Configure(DecoderSettings settings)
    {
        _length = settings.Fragments;
        _positions = settings.Positions;
        _lanes = settings.Grids;
        _keep = Lanes.Lowest(_lanes * (settings.BatchDepth - 1));
        _fillsFromBytes = _lanes == 8 && settings.BatchDepth == 8;
        for (int row = 0; row < Rows.Length; row++)
        {
            Rows[row] = row < _length ? _storage[row] : _ones;
            if (row < _length)
                Array.Clear(_storage[row], 0, _ones.Length);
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
        if (_fillsFromBytes)
            FillFromBytes(row, previous, record);
        else
            FillFromBits(row, previous, record);
    }

    /// <summary>Eight grids at full depth: a position's flags are a byte of the record, and the oldest lanes shift out by themselves.</summary>
    private void FillFromBytes(ulong[] row, ulong[] previous, ushort[] record)
    {
        int position = (_positions + 1) & ~1;
        int source = SlotRecord.Flags + (position >> 1);
        do
        {
            ulong flags;
            row[--position] = (flags = record[--source]) >> 8 | previous[position] << 8;
            row[--position] = previous[position] << 8 | flags & 0xFF;
        }
        while (position != 0);
    }

    private void FillFromBits(ulong[] row, ulong[] previous, ushort[] record)
    {
        ulong keep = _keep;
        int lanes = _lanes;
        ulong mask = Lanes.Lowest(lanes);
        for (int position = 0, column = 0, end = _positions; position < end; position++, column += lanes)
        {
            int source = SlotRecord.Flags + (column >> 4);
            ulong flags = (ulong)record[source] >> (column & 15);
            for (int filled = 16 - (column & 15); filled < lanes; filled += 16)
                flags |= (ulong)record[++source] << filled;
            row[position] = (previous[position] & keep) << lanes | flags & mask;
        }
    }
}
