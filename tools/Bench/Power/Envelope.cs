namespace OnboardDecoder.Bench;

/// <summary>
/// The least and greatest value over time, in a fixed number of buckets that widen as the trace grows.
/// </summary>
public sealed class Envelope
{
    private const int Buckets = 4096;

    private readonly Extremes?[] _buckets = new Extremes?[Buckets];
    private double _bucketSeconds = 1e-9;

    public IEnumerable<(double Seconds, double Min, double Max)> Points
    {
        get
        {
            for (int index = 0; index < Buckets; index++)
            {
                if (_buckets[index] is Extremes bucket)
                    yield return (index * _bucketSeconds, bucket.Min, bucket.Max);
            }
        }
    }

    /// <summary>Adds a value that holds from one time to another.</summary>
    public void Add(double from, double to, double value)
    {
        while (to >= _bucketSeconds * Buckets)
            DoubleTheWidth();

        int first = (int)(from / _bucketSeconds);
        int last = (int)(to / _bucketSeconds);
        for (int index = first; index <= last; index++)
            _buckets[index] = Merge(_buckets[index], new Extremes(value, value));
    }

    private static Extremes? Merge(Extremes? one, Extremes? other)
    {
        if (one is Extremes left && other is Extremes right)
            return new Extremes(Math.Min(left.Min, right.Min), Math.Max(left.Max, right.Max));
        return one ?? other;
    }

    private void DoubleTheWidth()
    {
        const int Half = Buckets / 2;
        for (int index = 0; index < Half; index++)
            _buckets[index] = Merge(_buckets[2 * index], _buckets[2 * index + 1]);
        Array.Clear(_buckets, Half, Half);
        _bucketSeconds *= 2;
    }

    private readonly record struct Extremes(double Min, double Max);
}
