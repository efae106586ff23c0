using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// For each cell of the recent slots, how many live candidates cover it. Rows form a ring, each holds its grids one
/// after another, and a candidate is named by its first row.
/// </summary>
/// <remarks>
/// Every candidate passes through <see cref="Add"/> and <see cref="CountClean"/>, so those are tuned. They walk the
/// ring in two straight runs, up to its end and on from its start, instead of wrapping at each cell. In every walk,
/// <c>gridStart</c> is the first cell of the candidate's grid in the fragment's row. PruneTests has the plain rule.
/// </remarks>
internal sealed class CoverCounts(byte[] cells, int maxRows)
{
    // A cell's low bits count. A count that reaches the top stays there. The high bit says that a dropped candidate
    // covered it.
    private const int CountMask = 0x7F;
    private const int OnceShared = 0x80;

    // A cell's count includes the candidate that is being looked at.
    private const int ItselfAlone = 1;
    private const int ItselfAndOneOther = 2;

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

    /// <summary>
    /// Makes a row's free cells count as covered for good, so that none is a reason to keep a candidate.
    /// </summary>
    internal void SetAsideFreeCells(int row, ushort[] record)
    {
        int grids = _columns / _positions;
        for (int column = 0; column < _columns; column++)
        {
            int flags = record[SlotRecord.Flags + (column >> 4)];
            if (((flags >> (column & 15)) & 1) != 0)
                continue;

            int gridStart = row * _columns + column % grids * _positions;
            cells[gridStart + column / grids] = CountMask;
        }
    }

    /// <summary>Counts a candidate in each of its cells.</summary>
    internal void Add(int row, byte[] hops, int grid)
    {
        byte[] counts = cells;
        int columns = _columns;
        int gridStart = row * columns + grid * _positions;
        int fragment = 0;
        int endOfRun = EndOfFirstRun(row);
        while (true)
        {
            do
            {
                int cell = gridStart + hops[fragment];
                int count = counts[cell];
                if ((count & CountMask) != CountMask)
                    counts[cell] = (byte)(count + 1);
                gridStart += columns;
            } while (++fragment < endOfRun);

            if (fragment == _fragments)
                return;
            endOfRun = _fragments;
            gridStart -= _size;
        }
    }

    /// <summary>Takes a dropped candidate off the counts, and marks its cells as once shared.</summary>
    internal void Remove(int row, byte[] hops, int grid)
    {
        int gridStart = row * _columns + grid * _positions;
        for (int fragment = 0; fragment < _fragments; fragment++)
        {
            int cell = gridStart + hops[fragment];
            int count = cells[cell];
            if ((count & CountMask) != CountMask)
                cells[cell] = (byte)((count - 1) | OnceShared);
            gridStart = (gridStart + _columns) % _size;
        }
    }

    /// <summary>
    /// Whether others cover all its cells, and all but <paramref name="thinCells"/> of them twice over.
    /// </summary>
    internal bool IsCovered(int row, byte[] hops, int grid, int thinCells)
    {
        byte[] counts = cells;
        int gridStart = row * _columns + grid * _positions;
        for (int fragment = 0; fragment < _fragments; fragment++)
        {
            int count = counts[gridStart + hops[fragment]] & CountMask;
            if (count <= ItselfAlone)
                return false;
            if (count == ItselfAndOneOther)
            {
                if (thinCells == 0)
                    return false;
                thinCells--;
            }

            gridStart = (gridStart + _columns) % _size;
        }

        return true;
    }

    /// <summary>The cells that no other live candidate covers.</summary>
    internal int CountClean(int row, byte[] hops, int grid)
    {
        byte[] counts = cells;
        int columns = _columns;
        int gridStart = row * columns + grid * _positions;
        int fragment = 0;
        int clean = 0;
        bool wasAlone = false;
        int endOfRun = EndOfFirstRun(row);
        while (true)
        {
            do
            {
                if ((counts[gridStart + hops[fragment]] & CountMask) == ItselfAlone)
                {
                    // Without the mask, the count also says whether the cell was once shared.
                    clean++;
                    if (!wasAlone)
                        wasAlone = counts[gridStart + hops[fragment]] == ItselfAlone && !_doubtful[gridStart / columns];
                }

                gridStart += columns;
            } while (++fragment < endOfRun);

            if (fragment == _fragments)
                break;
            endOfRun = _fragments;
            gridStart -= _size;
        }

        WasEverAlone = wasAlone;
        return clean;
    }

    /// <summary>The fragments of a candidate that come before the ring's end.</summary>
    private int EndOfFirstRun(int row)
    {
        int rowsToEnd = _size / _columns - row;
        return rowsToEnd < _fragments ? rowsToEnd : _fragments;
    }
}
