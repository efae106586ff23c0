using System.Numerics;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Pipelines;

/// <summary>A row of flags for each of some consecutive slots. A later slot takes over an earlier one's row.</summary>
internal sealed class RowRing
{
    private readonly ushort[][] _rows;

    public RowRing(int leastSlots, int columns)
    {
        // The length is a power of two, so that a mask finds a slot's row.
        _rows = new ushort[BitOperations.RoundUpToPowerOf2((uint)leastSlots)][];
        for (int index = 0; index < _rows.Length; index++)
            _rows[index] = Rows.New(columns);
    }

    public ushort[] this[long slot] => _rows[slot & (_rows.Length - 1)];
}
