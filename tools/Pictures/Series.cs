namespace OnboardDecoder.Plots;

/// <summary>Values that were measured at one x.</summary>
public readonly record struct Spread(double X, double Mean, double Min, double Max);

/// <summary>A line through means, in a band from the least value to the greatest.</summary>
/// <param name="Hue">Its name and colour, such as "30 fragments".</param>
/// <param name="Stroke">The name of its dash pattern, such as "false positives", or null.</param>
public sealed record Series(string Hue, string? Stroke, IReadOnlyList<Spread> Points)
{
    /// <summary>False for points too far apart for a line between them to mean anything.</summary>
    public bool IsJoined { get; init; } = true;

    /// <summary>Makes a point of all the rows that have the same x.</summary>
    public static Series Of<T>(string hue, string? stroke, IEnumerable<T> rows, Func<T, double> x, Func<T, double> y)
    {
        List<Spread> points = [];
        foreach (IGrouping<double, double> values in rows.GroupBy(x, y).OrderBy(values => values.Key))
            points.Add(new Spread(values.Key, values.Average(), values.Min(), values.Max()));
        return new Series(hue, stroke, points);
    }
}
