using OnboardDecoder.Recordings;

namespace OnboardDecoder.Signals;

/// <summary>
/// The reference energy detector. A cell is busy if it stands clear of the noise, and holds more than a stronger
/// signal nearby could have spilt into it. It runs one slot behind the samples, to see a cell's later neighbours.
/// </summary>
public sealed class FlagDetector : IRowSource
{
    /// <summary>Noise alone passes this in about one cell in 200.</summary>
    public const float AboveNoise = 1.45f;

    // Noise alone never passes this.
    private const float FarAboveNoise = 3;

    private const int FloorSlots = 8;

    private readonly ICellEnergy _energy;
    private readonly NoiseFloor _noise;
    private readonly Spill _spill;
    private Slot _before;
    private Slot _now;
    private Slot _after;
    private bool _hasStarted;

    /// <param name="onPart">Sees the energies of each fifth of a slot.</param>
    public FlagDetector(Baseband baseband, Action<ReadOnlySpan<float>>? onPart = null)
        : this(baseband.Placement.Columns, new CellEnergy(baseband) { OnPart = onPart }) { }

    internal FlagDetector(int columns, ICellEnergy energy)
    {
        Columns = columns;
        _energy = energy;
        _noise = new NoiseFloor(Columns, FloorSlots);
        _spill = new Spill(Columns);
        _before = new Slot(Columns);
        _now = new Slot(Columns);
        _after = new Slot(Columns);
    }

    public static int PartsPerSlot => CellEnergy.PartsPerSlot;

    public int Columns { get; }

    public long Slots { get; private set; }

    public long BusyCells { get; private set; }

    /// <summary>The busy cells that cannot be noise.</summary>
    internal long StrongCells { get; private set; }

    public bool Read(Span<ushort> row)
    {
        if (!_hasStarted)
        {
            Advance();
            _hasStarted = true;
        }

        if (!_after.Exists)
            return false;

        Advance();
        _spill.Find(_before.Energies, _now.Energies, _after.Energies, _now.Floor);
        FlagBusyCells(row);
        Slots++;
        return true;
    }

    /// <summary>Measures one more slot, into the buffers of the oldest.</summary>
    private void Advance()
    {
        (_before, _now, _after) = (_now, _after, _before);
        _after.Exists = _energy.Next(_after.Energies);
        if (!_after.Exists)
            return;

        _noise.Add(_after.Energies);
        _noise.Write(_after.Floor);
    }

    private void FlagBusyCells(Span<ushort> row)
    {
        row.Clear();
        for (int column = 0; column < Columns; column++)
        {
            float threshold = AboveNoise * _now.Floor[column] + _spill[column];
            if (_now.Energies[column] <= threshold)
                continue;
            Rows.Set(row, column);
            BusyCells++;
            if (_now.Energies[column] > FarAboveNoise * _now.Floor[column])
                StrongCells++;
        }
    }

    private sealed class Slot(int columns)
    {
        public float[] Energies { get; } = new float[columns];

        public float[] Floor { get; } = new float[columns];

        public bool Exists { get; set; }
    }
}
