using OnboardDecoder.Recordings;

namespace OnboardDecoder.Signals;

/// <summary>The reference energy detector, from samples to busy flags. docs/flags.md explains how it decides.</summary>
public sealed class FlagDetector : IRowSource
{
    /// <summary>In about one cell in 200, noise alone has more than this many times its mean energy.</summary>
    public const float AboveNoise = 1.45f;

    // Noise alone never reaches this many times its mean energy.
    private const float Strong = 2.8f;

    private readonly (LevelMeter Meter, LevelDetector Detector)? _source;
    private readonly int[] _levels = [];

    /// <param name="onPart">Sees the energies of each fifth of a slot.</param>
    public FlagDetector(Baseband baseband, Action<ReadOnlySpan<float>>? onPart = null)
    {
        Columns = baseband.Placement.Columns;
        _source = (new LevelMeter(baseband) { OnPart = onPart }, new LevelDetector(Columns));
        _levels = new int[Columns];
    }

    /// <summary>Has no rows to read, and only counts what <see cref="Count"/> is shown.</summary>
    internal FlagDetector(int columns) => Columns = columns;

    public static int PartsPerSlot => LevelMeter.PartsPerSlot;

    public int Columns { get; }

    public long Slots { get; private set; }

    public long BusyCells { get; private set; }

    /// <summary>The cells that cannot be noise.</summary>
    internal long StrongCells { get; private set; }

    public bool Read(Span<ushort> row)
    {
        if (_source is not (LevelMeter meter, LevelDetector detector) || !meter.Next(_levels))
            return false;

        BusyCells += detector.Decide(_levels, row);
        StrongCells += detector.StrongCells;
        Slots++;
        return true;
    }

    /// <summary>Counts a slot whose energies and noise floor have been measured elsewhere.</summary>
    internal void Count(float[] energies, float[] floor)
    {
        for (int column = 0; column < Columns; column++)
        {
            if (energies[column] > AboveNoise * floor[column])
                BusyCells++;
            if (energies[column] > Strong * floor[column])
                StrongCells++;
        }

        Slots++;
    }
}
