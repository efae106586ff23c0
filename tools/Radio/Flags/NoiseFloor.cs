namespace OnboardDecoder.Signals;

/// <summary>The energy of noise alone in each column. It follows the receiver's passband and gain, and holds up with most cells busy.</summary>
internal sealed class NoiseFloor(int columns)
{
    private const int Slots = 8;
    private const int BlockColumns = 32;

    // Noise in a cell has a deviation of 14%. Cells up to this far above the floor are averaged, which leaves the mean 1% low.
    private const float Quiet = 1.3f;

    private readonly float[][] _recent = [.. Enumerable.Range(0, Slots).Select(_ => new float[columns])];
    private readonly float[] _blocks = new float[columns / BlockColumns];
    private readonly float[] _cells = new float[2 * BlockColumns * Slots];
    private long _seen;

    /// <summary>Takes in a slot, and writes the floor as it now stands.</summary>
    public void Update(ReadOnlySpan<float> energies, Span<float> floor)
    {
        energies.CopyTo(_recent[_seen++ % Slots]);
        for (int block = 0; block < _blocks.Length; block++)
            _blocks[block] = Estimate(block * columns / _blocks.Length, (block + 1) * columns / _blocks.Length);
        for (int column = 0; column < columns; column++)
        {
            float place = Math.Clamp((column + 0.5f) * _blocks.Length / columns - 0.5f, 0, _blocks.Length - 1);
            floor[column] = float.Lerp(_blocks[(int)place], _blocks[(int)Math.Ceiling(place)], place - (int)place);
        }
    }

    private float Estimate(int from, int to)
    {
        int count = 0;
        for (int slot = 0; slot < Math.Min(_seen, Slots); slot++, count += to - from)
            _recent[slot].AsSpan(from..to).CopyTo(_cells.AsSpan(count));
        Span<float> cells = _cells.AsSpan(0, count);
        cells.Sort();

        // From a cell that is surely noise, the mean of the quiet cells climbs to the floor in a few rounds.
        float floor = cells[count / 8],
            sum = 0;
        for (int round = 0, quiet = 0; round < 4; round++)
        {
            while (quiet < count && cells[quiet] <= Quiet * floor)
                sum += cells[quiet++];
            floor = sum / quiet;
        }

        return floor;
    }
}
