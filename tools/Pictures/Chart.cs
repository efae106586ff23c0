using OnboardDecoder.Recordings;
using ScottPlot;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace OnboardDecoder.Plots;

/// <summary>One panel of a figure.</summary>
public sealed record Chart(string Title, string Horizontal, string Vertical, IEnumerable<Series> Lines)
{
    private const int WidthPixels = 760;
    private const int HeightPixels = 440;
    private const int LinePixels = 2;
    private const int LegendSwatchPixels = 3;
    private const int LoneMarkerPixels = 9;
    private const int LineMarkerPixels = 6;
    private const double BandOpacity = 0.2;

    // With more points than this, markers would hide the line's dash pattern.
    private const int MostMarkedPoints = 8;

    // An axis of shares runs a little past 0 and 1, so that a line there stands clear of the frame.
    private const double ShareMargin = 0.02;

    // A logarithmic axis of fewer decades has room to label 2 and 5 as well as 1.
    private const double FewDecades = 2.5;

    private static readonly LinePattern[] Patterns = [LinePattern.Solid, LinePattern.DenselyDashed, LinePattern.Dotted];
    private static readonly ScottPlot.Palettes.Category10 Palette = new();

    public bool IsLogHorizontal { get; init; }

    /// <summary>For a logarithmic vertical axis: the value at which smaller ones, such as 0, are drawn.</summary>
    public double? LogFloor { get; init; }

    /// <summary>Whether the vertical axis runs from 0 to 1.</summary>
    public bool IsShare { get; init; }

    /// <summary>Saves charts as one picture, with so many columns of panels.</summary>
    public static void Save(string path, int columns, params IEnumerable<Chart> charts)
    {
        using OutputFile file = Picture.Open(path)!;
        Plot[] panels = [.. charts.Select(chart => chart.Draw())];
        Picture.Save(panels, columns, file, WidthPixels, HeightPixels);
    }

    private static LinePattern PatternOf(int stroke) => Patterns[stroke % Patterns.Length];

    private static int MarkerPixels(Series line)
    {
        if (!line.IsJoined)
            return LoneMarkerPixels;
        return line.Points.Count <= MostMarkedPoints ? LineMarkerPixels : 0;
    }

    /// <summary>The legend explains colours and dash patterns apart, which is shorter than naming each line.</summary>
    private static void AddLegend(Plot plot, List<string> hues, List<string?> strokes)
    {
        foreach ((int index, string hue) in hues.Index())
        {
            var item = new LegendItem
            {
                LabelText = hue,
                LineColor = Palette.GetColor(index),
                LineWidth = LegendSwatchPixels,
            };
            plot.Legend.ManualItems.Add(item);
        }

        foreach ((int index, string? stroke) in strokes.Index())
        {
            if (string.IsNullOrEmpty(stroke))
                continue;

            var item = new LegendItem
            {
                LabelText = stroke,
                LineColor = Colors.Black,
                LineWidth = LinePixels,
                LinePattern = PatternOf(index),
            };
            plot.Legend.ManualItems.Add(item);
        }

        plot.Legend.ShadowColor = Colors.Transparent;
        plot.ShowLegend(Edge.Right);
    }

    /// <summary>Ticks for an axis on which logarithms are drawn. Its limits are powers of ten.</summary>
    private static NumericManual LogTicks(double leastPower, double mostPower)
    {
        bool hasRoom = mostPower - leastPower < FewDecades;
        var ticks = new NumericManual();
        for (int power = (int)Math.Floor(leastPower); power <= mostPower; power++)
        {
            for (int digit = 1; digit < 10; digit++)
            {
                double value = digit * Math.Pow(10, power);
                if (digit == 1 || (hasRoom && digit is 2 or 5))
                    ticks.AddMajor(Math.Log10(value), $"{value:#,0.####}");
                else
                    ticks.AddMinor(Math.Log10(value));
            }
        }

        return ticks;
    }

    private Plot Draw()
    {
        Series[] lines = [.. Lines.Where(line => line.Points.Count > 0)];
        List<string> hues = [.. lines.Select(line => line.Hue).Distinct()];
        List<string?> strokes = [.. lines.Select(line => line.Stroke).Distinct()];

        Plot plot = Picture.New(Title, Horizontal, Vertical);
        foreach (Series line in lines)
            AddLine(plot, line, Palette.GetColor(hues.IndexOf(line.Hue)), PatternOf(strokes.IndexOf(line.Stroke)));
        AddLegend(plot, hues, strokes);
        FitAxes(plot);
        return plot;
    }

    private void AddLine(Plot plot, Series line, Color colour, LinePattern pattern)
    {
        double[] xs = [.. line.Points.Select(point => PlaceX(point.X))];
        double[] least = [.. line.Points.Select(point => PlaceY(point.Min))];
        double[] greatest = [.. line.Points.Select(point => PlaceY(point.Max))];
        double[] means = [.. line.Points.Select(point => PlaceY(point.Mean))];

        FillY band = plot.Add.FillY(xs, least, greatest);
        band.FillColor = colour.WithAlpha(BandOpacity);
        band.LineWidth = 0;

        Scatter mean = plot.Add.Scatter(xs, means, colour);
        mean.LineWidth = line.IsJoined ? LinePixels : 0;
        mean.LinePattern = pattern;
        mean.MarkerSize = MarkerPixels(line);
    }

    private double PlaceX(double value) => IsLogHorizontal ? Math.Log10(value) : value;

    private double PlaceY(double value) => LogFloor is double floor ? Math.Log10(Math.Max(value, floor)) : value;

    private void FitAxes(Plot plot)
    {
        plot.Axes.AutoScale();
        AxisLimits limits = plot.Axes.GetLimits();
        if (IsShare)
            plot.Axes.SetLimitsY(-ShareMargin, 1 + ShareMargin);
        if (IsLogHorizontal)
            plot.Axes.Bottom.TickGenerator = LogTicks(limits.Left, limits.Right);
        if (LogFloor != null)
            plot.Axes.Left.TickGenerator = LogTicks(limits.Bottom, limits.Top);
    }
}
