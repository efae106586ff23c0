namespace OnboardDecoder.Bench;

public sealed record Percentiles(long Count, double Min, double P50, double P90, double P99, double Max)
{
    public override string ToString() =>
        $"median {P50:0.###}, 90% {P90:0.###}, 99% {P99:0.###}, worst {Max:0.###} ({Count:N0} values)";
}

/// <summary>
/// Any number of non-negative values in constant memory. Percentiles are by nearest rank, and good to 0.1%.
/// </summary>
public sealed class Distribution
{
    // The bins are logarithmic: so many of them cover each factor of e.
    private const double BinsPerE = 1000;

    // Zero has no logarithm, so it shares this value's bin.
    private const double Smallest = 1e-12;

    private readonly SortedDictionary<int, (long Count, double Sum)> _bins = [];
    private double _min = double.MaxValue;
    private double _max;

    public long Count { get; private set; }

    /// <summary>Each bin's mean value and count, lowest first.</summary>
    public IEnumerable<(double Value, long Count)> Bins => _bins.Values.Select(bin => (bin.Sum / bin.Count, bin.Count));

    public void Add(double value)
    {
        int key = (int)Math.Floor(Math.Log(Math.Max(value, Smallest)) * BinsPerE);
        (long count, double sum) = _bins.GetValueOrDefault(key);
        _bins[key] = (count + 1, sum + value);
        _min = Math.Min(_min, value);
        _max = Math.Max(_max, value);
        Count++;
    }

    public Percentiles? Summarise() =>
        Count == 0 ? null : new Percentiles(Count, _min, At(0.5), At(0.9), At(0.99), _max);

    private double At(double share)
    {
        long rank = (long)Math.Ceiling(share * Count);
        long seen = 0;
        foreach ((double value, long count) in Bins)
        {
            seen += count;
            if (seen >= rank)
                return value;
        }

        return _max;
    }
}
