using OnboardDecoder.Ground;
using OnboardDecoder.Plots;

namespace OnboardDecoder.Bench;

/// <summary>
/// The least and greatest value over time, in a fixed number of buckets that widen as the trace grows.
/// </summary>
public sealed class Envelope
{
    private const int Buckets = 4096;

    private readonly Extremes?[] _buckets = new Extremes?[Buckets];

    // It starts near a nanosecond, and doubles until it is a whole number of slots.
    private double _bucketSeconds = Units.SlotSeconds / (1 << 26);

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
        {
            double seconds = Math.Min(to, (index + 1) * _bucketSeconds) - Math.Max(from, index * _bucketSeconds);
            _buckets[index] = Merge(_buckets[index], new Extremes(value, value, seconds, value * seconds));
        }
    }

    /// <summary>
    /// The trace in a few hundred stretches at most. Each is a whole number of slots long, so that it holds as many of
    /// the firmware's pulses as the next, and the means do not beat against them.
    /// </summary>
    internal List<Spread> Stretches()
    {
        const int LeastBucketsInStretch = 8;
        int bucketsInStretch = Math.Max(LeastBucketsInStretch, (int)Math.Round(Units.SlotSeconds / _bucketSeconds));
        double stretchSeconds = bucketsInStretch * _bucketSeconds;

        List<Spread> stretches = [];
        foreach ((int index, Extremes?[] buckets) in _buckets.Chunk(bucketsInStretch).Index())
        {
            // The trace ends within its last stretch, whose mean would therefore mislead.
            if (buckets[^1] != null && buckets.Aggregate(Merge) is Extremes all)
                stretches.Add(new Spread((index + 0.5) * stretchSeconds, all.Integral / all.Seconds, all.Min, all.Max));
        }

        return stretches;
    }

    private static Extremes? Merge(Extremes? one, Extremes? other)
    {
        if (one is not Extremes left || other is not Extremes right)
            return one ?? other;

        return new Extremes(
            Math.Min(left.Min, right.Min),
            Math.Max(left.Max, right.Max),
            left.Seconds + right.Seconds,
            left.Integral + right.Integral
        );
    }

    private void DoubleTheWidth()
    {
        const int Half = Buckets / 2;
        for (int index = 0; index < Half; index++)
            _buckets[index] = Merge(_buckets[2 * index], _buckets[2 * index + 1]);
        Array.Clear(_buckets, Half, Half);
        _bucketSeconds *= 2;
    }

    /// <param name="Integral">The sum of each value times the seconds for which it held.</param>
    private readonly record struct Extremes(double Min, double Max, double Seconds, double Integral);
}
