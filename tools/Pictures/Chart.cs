using OnboardDecoder.Recordings;
using ScottPlot;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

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

    public static Series Of<T>(string hue, string? stroke, IEnumerable<T> rows, Func<T, double> x, Func<T, double> y) =>
        new(
            hue,
            stroke,
            [
                .. rows.GroupBy(x, y)
                    .OrderBy(group => group.Key)
                    .Select(group => new Spread(group.Key, group.Average(), group.Min(), group.Max())),
            ]
        );
}

/// <summary>One panel of a figure.</summary>
public sealed record Chart(string Title, string Horizontal, string Vertical, IEnumerable<Series> Lines)
{
    private static readonly LinePattern[] Patterns = [LinePattern.Solid, LinePattern.DenselyDashed, LinePattern.Dotted];

    public bool IsLogHorizontal { get; init; }

    /// <summary>For a logarithmic vertical axis: the value at which smaller ones, such as 0, are drawn.</summary>
    public double? LogFloor { get; init; }

    public bool IsShare { get; init; }

    public static void Save(string path, int columns, params IEnumerable<Chart> charts)
    {
        using OutputFile file = Picture.Open(path)!;
        Picture.Save([.. charts.Select(chart => chart.Draw())], columns, file, 760, 440);
    }

    private static NumericManual Decades(double least, double most)
    {
        var ticks = new NumericManual();
        for (int power = (int)Math.Floor(least); power <= most; power++)
        {
            for (int digit = 1; digit < 10; digit++)
            {
                double value = digit * Math.Pow(10, power);
                if (digit == 1 || (most - least < 2.5 && digit is 2 or 5))
                    ticks.AddMajor(Math.Log10(value), $"{value:#,0.####}");
                else
                    ticks.AddMinor(Math.Log10(value));
            }
        }

        return ticks;
    }

    private Plot Draw()
    {
        Plot plot = Picture.New(Title, Horizontal, Vertical);
        Series[] lines = [.. Lines.Where(line => line.Points.Count > 0)];
        List<string> hues = [.. lines.Select(line => line.Hue).Distinct()];
        List<string?> strokes = [.. lines.Select(line => line.Stroke).Distinct()];
        var palette = new ScottPlot.Palettes.Category10();
        double Y(double value) => LogFloor is double floor ? Math.Log10(Math.Max(value, floor)) : value;
        foreach (Series line in lines)
        {
            Color colour = palette.GetColor(hues.IndexOf(line.Hue));
            double[] xs = [.. line.Points.Select(point => IsLogHorizontal ? Math.Log10(point.X) : point.X)];
            FillY band = plot.Add.FillY(
                xs,
                [.. line.Points.Select(point => Y(point.Min))],
                [.. line.Points.Select(point => Y(point.Max))]
            );
            (band.FillColor, band.LineWidth) = (colour.WithAlpha(0.2), 0);
            Scatter mean = plot.Add.Scatter(xs, line.Points.Select(point => Y(point.Mean)).ToArray(), colour);
            (mean.LineWidth, mean.LinePattern, mean.MarkerSize) = (
                line.IsJoined ? 2 : 0,
                Patterns[strokes.IndexOf(line.Stroke) % Patterns.Length],
                !line.IsJoined ? 9
                : xs.Length < 9 ? 6
                : 0
            );
        }

        plot.Legend.ManualItems.AddRange(
            hues.Select(
                (hue, index) =>
                    new LegendItem
                    {
                        LabelText = hue,
                        LineColor = palette.GetColor(index),
                        LineWidth = 3,
                    }
            )
        );
        plot.Legend.ManualItems.AddRange(
            strokes
                .Select(
                    (stroke, index) =>
                        new LegendItem
                        {
                            LabelText = stroke ?? "",
                            LineColor = Colors.Black,
                            LineWidth = 2,
                            LinePattern = Patterns[index % Patterns.Length],
                        }
                )
                .Where(item => item.LabelText.Length > 0)
        );
        plot.Legend.ShadowColor = Colors.Transparent;
        plot.ShowLegend(Edge.Right);
        plot.Axes.AutoScale();
        AxisLimits limits = plot.Axes.GetLimits();
        if (IsShare)
            plot.Axes.SetLimitsY(-0.02, 1.02);
        if (IsLogHorizontal)
            plot.Axes.Bottom.TickGenerator = Decades(limits.Left, limits.Right);
        if (LogFloor != null)
            plot.Axes.Left.TickGenerator = Decades(limits.Bottom, limits.Top);
        return plot;
    }
}
