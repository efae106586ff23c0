namespace OnboardDecoder.Signals;

/// <summary>
/// The level of noise alone in each block of columns. Each slot is measured by itself, so the floor follows a step in
/// the receiver's gain at once. It is smoothed only while it holds still.
/// </summary>
internal sealed class FloorTracker(int columns)
{
    private const int BlockColumns = 16;

    // A block's measurement is the level that has 15 of the 64 around it below it. That is noise even in a busy
    // channel.
    private const int WindowColumns = 64;
    private const int LevelsBelow = 15;

    // A block remembers four times its floor, and adds a quarter of each change of up to 1.5 dB.
    private const int Smoothing = 4;
    private const int Still = Level.Doubling / 2;

    // A change of gain lifts all blocks alike. One that rises 9 dB more than the others is under a wide signal.
    private const int Drowning = 3 * Level.Doubling;

    // A wide signal that stays for 2.5 s becomes the floor, so that frames which are stronger still can be found.
    private const int MostDrownedSlots = 24;

    private readonly Block[] _blocks = new Block[(columns + BlockColumns - 1) / BlockColumns];
    private int _drownedSlots;

    public int Floor(int column) => _blocks[column / BlockColumns].Floor;

    /// <summary>Whether a wide signal hides whatever else is in this column.</summary>
    public bool IsDrowned(int column) => _blocks[column / BlockColumns].IsDrowned;

    public void Add(ReadOnlySpan<int> levels)
    {
        int leastRise = int.MaxValue;
        for (int block = 0; block < _blocks.Length; block++)
        {
            _blocks[block].Measured = LowQuantile(levels, block);
            leastRise = Math.Min(leastRise, _blocks[block].Rise);
        }

        int riseOfGain = Math.Max(leastRise, 0);
        bool anyIsDrowned = false;
        foreach (ref Block block in _blocks.AsSpan())
        {
            block.IsDrowned = block.Rise - riseOfGain > Drowning && _drownedSlots < MostDrownedSlots;
            if (block.IsDrowned)
                anyIsDrowned = true;
            else
                block.Follow();
        }

        _drownedSlots = anyIsDrowned ? _drownedSlots + 1 : 0;
    }

    private static int LowQuantile(ReadOnlySpan<int> levels, int block)
    {
        int centredStart = block * BlockColumns + (BlockColumns - WindowColumns) / 2;
        int start = Math.Clamp(centredStart, 0, levels.Length - WindowColumns);
        Span<int> window = stackalloc int[WindowColumns];
        levels.Slice(start, WindowColumns).CopyTo(window);
        window.Sort();
        return window[LevelsBelow];
    }

    private struct Block
    {
        public int Measured;
        public bool IsDrowned;
        private int _smoothedSum;

        public readonly int Floor => _smoothedSum / Smoothing;

        public readonly int Rise => KnowsFloor ? Measured - Floor : 0;

        private readonly bool KnowsFloor => Floor != Level.Silence;

        public void Follow()
        {
            bool holdsStill = KnowsFloor && Math.Abs(Rise) <= Still;
            _smoothedSum = holdsStill ? _smoothedSum + Rise : Measured * Smoothing;
        }
    }
}
