namespace OnboardDecoder.Bench;

/// <summary>The least and greatest value over time, in a fixed number of buckets that widen as the trace grows.</summary>
public sealed class Envelope
{
    private const int Buckets = 4096;

    private readonly (double Min, double Max)?[] _buckets = new (double, double)?[Buckets];
    private double _width = 1e-9;

    public IEnumerable<(double Seconds, double Min, double Max)> Points =>
        _buckets
            .Index()
            .Where(bucket => bucket.Item != null)
            .Select(bucket => (bucket.Index * _width, bucket.Item!.Value.Min, bucket.Item.Value.Max));

    /// <summary>Adds a value that holds from one time to another.</summary>
    public void Add(double from, double to, double value)
    {
        for (; to >= _width * Buckets; _width *= 2)
        {
            for (int index = 0; index < Buckets; index++)
                _buckets[index] = index < Buckets / 2 ? Merge(_buckets[2 * index], _buckets[2 * index + 1]) : null;
        }

        for (int index = (int)(from / _width), last = (int)(to / _width); index <= last; index++)
            _buckets[index] = Merge(_buckets[index], (value, value));
    }

    private static (double Min, double Max)? Merge((double Min, double Max)? one, (double Min, double Max)? other) =>
        one is { } a && other is { } b ? (Math.Min(a.Min, b.Min), Math.Max(a.Max, b.Max)) : one ?? other;
}
