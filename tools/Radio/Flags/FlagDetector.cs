using OnboardDecoder.Recordings;

namespace OnboardDecoder.Signals;

/// <summary>
/// The reference energy detector. A cell is busy if it stands clear of the noise, and holds more than a stronger signal
/// nearby could have spilt into it. It runs one slot behind the samples, to see a cell's later neighbours.
/// </summary>
public sealed class FlagDetector : IRowSource
{
    /// <summary>Noise alone passes this in about one cell in 200.</summary>
    public const float AboveNoise = 1.45f;

    // What a signal leaves in the columns at each distance, with room to spare, as a share of its strongest cell: first
    // GMSK's skirts, then the splatter of switching on and off. The first also stands for the slots before and after.
    private static readonly float[] Spill =
    [
        0.1f,
        0.1f,
        0.012f,
        .. Enumerable.Range(3, 62).Select(distance => 0.006f / (distance * distance)),
    ];

    private readonly CellEnergy _energy;
    private readonly NoiseFloor _noise;
    private readonly float[] _spilt;
    private Slot _before;
    private Slot _now;
    private Slot _after;
    private bool _hasStarted;

    /// <param name="onPart">Sees the energies of each fifth of a slot.</param>
    public FlagDetector(Baseband baseband, Action<ReadOnlySpan<float>>? onPart = null)
    {
        Columns = baseband.Placement.Columns;
        _energy = new CellEnergy(baseband) { OnPart = onPart };
        _noise = new NoiseFloor(Columns);
        _spilt = new float[Columns];
        (_before, _now, _after) = (new Slot(Columns), new Slot(Columns), new Slot(Columns));
    }

    public static int PartsPerSlot => CellEnergy.PartsPerSlot;

    public int Columns { get; }

    public long Slots { get; private set; }

    public long BusyCells { get; private set; }

    public bool Read(Span<ushort> row)
    {
        if (!_hasStarted)
            Advance();
        _hasStarted = true;
        if (!_after.Exists)
            return false;
        Advance();
        FindSpill();
        row.Clear();
        for (int column = 0; column < Columns; column++)
        {
            if (_now.Energies[column] <= AboveNoise * _now.Floor[column] + _spilt[column])
                continue;
            Rows.Set(row, column);
            BusyCells++;
        }

        Slots++;
        return true;
    }

    private void Advance()
    {
        (_before, _now, _after) = (_now, _after, _before);
        _after.Exists = _energy.Next(_after.Energies);
        if (_after.Exists)
            _noise.Update(_after.Energies, _after.Floor);
    }

    private void FindSpill()
    {
        Array.Clear(_spilt);
        for (int source = 0; source < Columns; source++)
        {
            float floor = _now.Floor[source],
                signal =
                    Math.Max(_now.Energies[source], Math.Max(_before.Energies[source], _after.Energies[source]))
                    - floor;
            for (int distance = 0; distance < Spill.Length && signal * Spill[distance] > 0.05f * floor; distance++)
            {
                float spilt = signal * Spill[distance];
                if (source >= distance)
                    _spilt[source - distance] = Math.Max(_spilt[source - distance], spilt);
                if (source + distance < Columns)
                    _spilt[source + distance] = Math.Max(_spilt[source + distance], spilt);
            }
        }
    }

    private sealed class Slot(int columns)
    {
        public float[] Energies { get; } = new float[columns];

        public float[] Floor { get; } = new float[columns];

        public bool Exists { get; set; }
    }
}
