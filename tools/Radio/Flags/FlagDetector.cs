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

    // What a signal leaves in other cells, as a share of its strongest and with room to spare. GMSK's skirts reach
    // two columns. Beyond them lies the splatter of switching on and off, which falls with the distance squared.
    private const float SpillIntoAdjacentSlot = 0.1f;
    private const float SpillOneColumnAway = 0.1f;
    private const float SpillTwoColumnsAway = 0.012f;
    private const float Splatter = 0.006f;
    private const int SpillReachColumns = 64;

    // Spill below this share of the noise floor is lost in the noise's own deviation, and is not followed further.
    private const float NegligibleSpill = 0.05f;

    private static readonly float[] SpillByDistance = [.. Enumerable.Range(0, SpillReachColumns + 1).Select(SpillAt)];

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
        _before = new Slot(Columns);
        _now = new Slot(Columns);
        _after = new Slot(Columns);
    }

    public static int PartsPerSlot => CellEnergy.PartsPerSlot;

    public int Columns { get; }

    public long Slots { get; private set; }

    public long BusyCells { get; private set; }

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
        FindSpill();
        FlagBusyCells(row);
        Slots++;
        return true;
    }

    private static float SpillAt(int columnsAway) =>
        columnsAway switch
        {
            0 => SpillIntoAdjacentSlot,
            1 => SpillOneColumnAway,
            2 => SpillTwoColumnsAway,
            _ => Splatter / (columnsAway * columnsAway),
        };

    /// <summary>Measures one more slot, into the buffers of the oldest.</summary>
    private void Advance()
    {
        (_before, _now, _after) = (_now, _after, _before);
        _after.Exists = _energy.Next(_after.Energies);
        if (_after.Exists)
            _noise.Update(_after.Energies, _after.Floor);
    }

    /// <summary>For each column of this slot, finds the most that any one signal could have spilt into it.</summary>
    private void FindSpill()
    {
        Array.Clear(_spilt);
        for (int column = 0; column < Columns; column++)
        {
            float adjacent = Math.Max(_before.Energies[column], _after.Energies[column]);
            float strongest = Math.Max(_now.Energies[column], adjacent);
            float floor = _now.Floor[column];
            SpillFrom(column, strongest - floor, NegligibleSpill * floor);
        }
    }

    private void SpillFrom(int source, float signal, float negligible)
    {
        for (int distance = 0; distance < SpillByDistance.Length; distance++)
        {
            float spilt = signal * SpillByDistance[distance];
            bool matters = spilt > negligible;
            if (!matters)
                return;

            int below = source - distance;
            int above = source + distance;
            if (below >= 0)
                _spilt[below] = Math.Max(_spilt[below], spilt);
            if (above < Columns)
                _spilt[above] = Math.Max(_spilt[above], spilt);
        }
    }

    private void FlagBusyCells(Span<ushort> row)
    {
        row.Clear();
        for (int column = 0; column < Columns; column++)
        {
            float threshold = AboveNoise * _now.Floor[column] + _spilt[column];
            if (_now.Energies[column] <= threshold)
                continue;
            Rows.Set(row, column);
            BusyCells++;
        }
    }

    private sealed class Slot(int columns)
    {
        public float[] Energies { get; } = new float[columns];

        public float[] Floor { get; } = new float[columns];

        public bool Exists { get; set; }
    }
}
