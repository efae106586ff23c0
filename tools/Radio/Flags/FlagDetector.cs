using OnboardDecoder.Recordings;

namespace OnboardDecoder.Signals;

/// <summary>The reference energy detector, from samples to busy flags. docs/flags.md explains how it decides.</summary>
public sealed class FlagDetector : IRowSource
{
    /// <summary>In about one cell in 200, noise alone has more than this many times its mean energy.</summary>
    public const float AboveNoise = 1.45f;

    private readonly ICellLevels _meter;
    private readonly LevelDetector _detector;
    private readonly int[] _levels;

    /// <param name="onPart">Sees the energies of each fifth of a slot.</param>
    public FlagDetector(Baseband baseband, Action<ReadOnlySpan<float>>? onPart = null)
        : this(baseband.Placement.Columns, new LevelMeter(baseband) { OnPart = onPart }) { }

    internal FlagDetector(int columns, ICellLevels meter)
    {
        Columns = columns;
        _meter = meter;
        _detector = new LevelDetector(columns);
        _levels = new int[columns];
    }

    public static int PartsPerSlot => LevelMeter.PartsPerSlot;

    public int Columns { get; }

    public long Slots { get; private set; }

    public long BusyCells { get; private set; }

    /// <summary>The cells that cannot be noise.</summary>
    internal long StrongCells { get; private set; }

    /// <summary>The busy cells that a wide signal hid.</summary>
    internal long DrownedCells { get; private set; }

    public bool Read(Span<ushort> row)
    {
        if (!_meter.Next(_levels))
            return false;

        BusyCells += _detector.Decide(_levels, row);
        StrongCells += _detector.StrongCells;
        DrownedCells += _detector.DrownedCells;
        Slots++;
        return true;
    }
}
