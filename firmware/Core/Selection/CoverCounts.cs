using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>For each cell of the recent slots, how many live candidates cover it. Rows form a ring, each holds its grids one after another, and a candidate is named by its first row.</summary>
internal sealed class CoverCounts(byte[] cells, int maxRows)
{
    // A cell's low bits count. A count that reaches the top stays there. The high bit says that a dropped candidate covered it.
    private const int CountMask = 0x7F;
    private const int OnceShared = 0x80;

    private readonly bool[] _doubtful = new bool[maxRows];
    private int _columns;
    private int _size;
    private int _positions;
    private int _fragments;

    /// <summary>After <see cref="CountClean"/>: whether some cell was never covered by another candidate.</summary>
    internal bool WasEverAlone { get; private set; }

    internal void Configure(DecoderSettings settings, int rows)
    {
        _columns = settings.Columns;
        _positions = settings.Positions;
        _fragments = settings.Fragments;
        _size = rows * _columns;
    }

    internal void ClearRow(int row)
    {
        Array.Clear(cells, row * _columns, _columns);
        _doubtful[row] = false;
    }

    /// <summary>Notes that frames which are no candidates may cross a row, so that it proves nothing.</summary>
    internal void Doubt(int row) => _doubtful[row] = true;

    /// <summary>Makes a row's free cells count as covered for good, so that none is a reason to keep a candidate.</summary>
    internal void SetAsideFreeCells(int row, ushort[] record)
    {
        for (int column = 0, grids = _columns / _positions; column < _columns; column++)
        {
            if ((record[SlotRecord.Flags + (column >> 4)] >> (column & 15) & 1) == 0)
                cells[row * _columns + column % grids * _positions + column / grids] = CountMask;
        }
    }

    /// <summary>Every candidate passes through here and <see cref="CountClean"/>, so they walk the ring in two straight runs instead of wrapping at each cell.</summary>
    internal void Add(int row, byte[] hops, int grid)
    {
        byte[] counts = cells;
        int columns = _columns,
            at = row * columns + grid * _positions,
            fragment = 0;
        for (int end = EndOfFirstRun(row); fragment < _fragments; end = _fragments, at -= _size)
        {
            do
            {
                int cell,
                    count;
                if (((count = counts[cell = at + hops[fragment]]) & CountMask) != CountMask)
                    counts[cell] = (byte)(count + 1);
                at += columns;
            } while (++fragment < end);
        }
    }

    internal void Remove(int row, byte[] hops, int grid)
    {
        for (
            int fragment = 0, at = row * _columns + grid * _positions;
            fragment < _fragments;
            fragment++, at = (at + _columns) % _size
        )
        {
            int cell = at + hops[fragment],
                count = cells[cell];
            if ((count & CountMask) != CountMask)
                cells[cell] = (byte)(count - 1 | OnceShared);
        }
    }

    /// <summary>Whether others cover all its cells, and all but <paramref name="thinCells"/> of them twice over.</summary>
    internal bool IsCovered(int row, byte[] hops, int grid, int thinCells)
    {
        byte[] counts = cells;
        for (
            int fragment = 0, at = row * _columns + grid * _positions;
            fragment < _fragments;
            fragment++, at = (at + _columns) % _size
        )
        {
            int count = counts[at + hops[fragment]] & CountMask;
            if (count < 2 || (count == 2 && --thinCells < 0))
                return false;
        }

        return true;
    }

    /// <summary>The cells that no other live candidate covers.</summary>
    internal int CountClean(int row, byte[] hops, int grid)
    {
        byte[] counts = cells;
        int columns = _columns,
            at = row * columns + grid * _positions,
            fragment = 0,
            clean = 0;
        bool alone = false;
        for (int end = EndOfFirstRun(row); fragment < _fragments; end = _fragments, at -= _size)
        {
            do
            {
                if ((counts[at + hops[fragment]] & CountMask) == 1)
                {
                    clean++;
                    if (!alone)
                        alone = counts[at + hops[fragment]] == 1 && !_doubtful[at / columns];
                }

                at += columns;
            } while (++fragment < end);
        }

        WasEverAlone = alone;
        return clean;
    }

    private int EndOfFirstRun(int row) => (row = _size / _columns - row) < _fragments ? row : _fragments;
}
