namespace OnboardDecoder.Signals;

/// <summary>
/// The mean power in each cell of the window, as it arrived and as cancellation has left it. Only the cells that a
/// subtraction touched are measured again.
/// </summary>
internal sealed class EnergyMap
{
    // The noise floor is measured once for each block of so many slots.
    private const int BlockSlots = 16;

    private readonly SubbandWindow _window;
    private readonly SubbandPlan _plan;

    // These are rings of slots, and each slot has a value for each column or subband.
    private readonly float[][] _arrived;
    private readonly float[][] _left;
    private readonly bool[][] _isStale;

    private readonly float[] _silence;

    // The floor of each block, until one of its cells changes.
    private readonly Dictionary<long, float[]> _floors = [];
    private long _endSlot;

    public EnergyMap(SubbandWindow window)
    {
        _window = window;
        _plan = window.Plan;
        _arrived = [.. Enumerable.Range(0, window.Slots).Select(_ => new float[_plan.Columns])];
        _left = [.. Enumerable.Range(0, window.Slots).Select(_ => new float[_plan.Columns])];
        _isStale = [.. Enumerable.Range(0, window.Slots).Select(_ => new bool[_plan.Count])];
        _silence = new float[_plan.Columns];
    }

    /// <summary>A slot's columns before anything was cancelled. A slot outside the window is silent.</summary>
    public float[] Arrived(long slot) => Holds(slot) ? _arrived[slot % _window.Slots] : _silence;

    /// <summary>A slot's columns as they are now.</summary>
    public float[] Left(long slot) => Holds(slot) ? _left[slot % _window.Slots] : _silence;

    /// <summary>What is left in the cell at the middle of a hop.</summary>
    public float LeftAt(HopPlace place) => Left(place.MiddleSlot)[_plan.ColumnAt(place.Hertz)];

    /// <summary>The power of noise alone in each column of a slot.</summary>
    public float[] Floor(long slot) => _floors.GetValueOrDefault(slot / BlockSlots, _silence);

    /// <summary>
    /// The power of the noise in 488 Hz, at the window's quietest time. A very strong frame splatters over the whole
    /// channel while it lasts, and must not be measured against that.
    /// </summary>
    public double QuietestNoise(double hertz)
    {
        int column = _plan.ColumnAt(hertz);
        double least = double.MaxValue;
        foreach (float[] floor in _floors.Values)
        {
            // Digital silence is a gap in the recording, and says nothing of its noise.
            if (floor[column] > 0)
                least = Math.Min(least, floor[column]);
        }

        return (least == double.MaxValue ? Vectors.Tiny : least) / ColumnMeter.NoiseShare;
    }

    /// <summary>Says that some samples of a subband have changed.</summary>
    public void Touch(int subband, long firstSample, int count)
    {
        long firstSlot = Math.Max(0, firstSample) / Signal.SamplesPerSlot;
        for (long slot = firstSlot; slot * Signal.SamplesPerSlot < firstSample + count; slot++)
        {
            if (Holds(slot))
                _isStale[slot % _window.Slots][subband] = true;
        }
    }

    /// <summary>Measures the window's new slots, and the cells that have been touched.</summary>
    public void Update()
    {
        long firstNew = _endSlot;
        _endSlot = _window.EndSlot;
        for (long slot = firstNew; slot < _endSlot; slot++)
            Array.Fill(_isStale[slot % _window.Slots], true);

        List<long> staleSlots = [];
        for (long slot = _window.FirstSlot; slot < _endSlot; slot++)
        {
            if (_isStale[slot % _window.Slots].AsSpan().Contains(true))
                staleSlots.Add(slot);
        }

        Cores.ForEach(staleSlots.Count, index => MeasureStaleCells(staleSlots[index]));
        for (long slot = firstNew; slot < _endSlot; slot++)
            Left(slot).CopyTo(Arrived(slot), 0);
        UpdateFloors(staleSlots);
    }

    private bool Holds(long slot) => slot >= _window.FirstSlot && slot < _endSlot;

    private void MeasureStaleCells(long slot)
    {
        var meter = new ColumnMeter(_window, Signal.SamplesPerSlot);
        bool[] isStale = _isStale[slot % _window.Slots];
        for (int subband = 0; subband < isStale.Length; subband++)
        {
            if (isStale[subband])
                meter.Measure(subband, slot * Signal.SamplesPerSlot, Left(slot));
        }

        Array.Clear(isStale);
    }

    private void UpdateFloors(List<long> changedSlots)
    {
        long[] blocks = [.. changedSlots.Select(slot => slot / BlockSlots).Distinct()];
        float[][] floors = Cores.Map(blocks, MeasureFloor);
        for (int index = 0; index < blocks.Length; index++)
            _floors[blocks[index]] = floors[index];

        foreach (long block in _floors.Keys)
        {
            if (block < _window.FirstSlot / BlockSlots)
                _floors.Remove(block);
        }
    }

    /// <summary>A block that is not yet full borrows slots from the one before it.</summary>
    private float[] MeasureFloor(long block)
    {
        long endSlot = Math.Min((block + 1) * BlockSlots, _endSlot);
        var noise = new NoiseFloor(_plan.Columns, BlockSlots);
        for (long slot = Math.Max(endSlot - BlockSlots, _window.FirstSlot); slot < endSlot; slot++)
            noise.Add(Left(slot));

        float[] floor = new float[_plan.Columns];
        noise.Write(floor);
        return floor;
    }
}
