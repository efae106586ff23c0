namespace OnboardDecoder.Signals;

/// <summary>
/// The energy of noise alone in each column. It follows the receiver's passband and gain, and holds up with most cells
/// busy.
/// </summary>
/// <param name="slots">How many of the latest slots are looked at.</param>
internal sealed class NoiseFloor(int columns, int slots)
{
    // Over eight slots, an estimate draws on 256 cells or more, yet spans only 0.8 s and 16 kHz.
    private const int BlockColumns = 32;

    // Noise in a cell has a deviation of 14%. Averaging the cells up to this far above the floor reads 1% low.
    private const float QuietLimit = 1.3f;

    // At least one cell in so many is taken to hold noise alone.
    private const int CellsPerQuietCell = 8;

    // From such a cell, the mean of the quiet cells climbs to the floor in this many rounds.
    private const int Rounds = 4;

    private readonly float[][] _recent = [.. Enumerable.Range(0, slots).Select(_ => new float[columns])];
    private readonly float[] _blockFloors = new float[Math.Max(1, columns / BlockColumns)];

    // The columns are shared out evenly, so a block can be up to twice its nominal width.
    private readonly float[] _cells = new float[2 * BlockColumns * slots];
    private long _slotsSeen;

    public void Add(ReadOnlySpan<float> energies)
    {
        energies.CopyTo(_recent[_slotsSeen % slots]);
        _slotsSeen++;
    }

    /// <summary>Writes the floor as it now stands.</summary>
    public void Write(Span<float> floor)
    {
        for (int block = 0; block < _blockFloors.Length; block++)
            _blockFloors[block] = MeanOfQuietCells(RecentCells(block));
        for (int column = 0; column < columns; column++)
            floor[column] = Interpolate(column);
    }

    private static float MeanOfQuietCells(Span<float> cells)
    {
        cells.Sort();
        float floor = cells[cells.Length / CellsPerQuietCell];
        float sum = 0;
        int quiet = 0;
        for (int round = 0; round < Rounds; round++)
        {
            while (quiet < cells.Length && cells[quiet] <= QuietLimit * floor)
            {
                sum += cells[quiet];
                quiet++;
            }

            floor = sum / quiet;
        }

        return floor;
    }

    /// <summary>A copy of a block's energies in the last few slots.</summary>
    private Span<float> RecentCells(int block)
    {
        int from = block * columns / _blockFloors.Length;
        int to = (block + 1) * columns / _blockFloors.Length;
        int width = to - from;
        int filled = (int)Math.Min(_slotsSeen, slots);
        for (int slot = 0; slot < filled; slot++)
            Array.Copy(_recent[slot], from, _cells, slot * width, width);
        return _cells.AsSpan(0, filled * width);
    }

    /// <summary>The floor on a straight line between the centres of the two nearest blocks.</summary>
    private float Interpolate(int column)
    {
        int blocks = _blockFloors.Length;
        float place = Math.Clamp((column + 0.5f) * blocks / columns - 0.5f, 0, blocks - 1);
        int below = (int)place;
        int above = (int)Math.Ceiling(place);
        return float.Lerp(_blockFloors[below], _blockFloors[above], place - below);
    }
}
