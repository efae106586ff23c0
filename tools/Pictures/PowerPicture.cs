using OnboardDecoder.Recordings;
using ScottPlot;

namespace OnboardDecoder.Plots;

/// <summary>A panel that shows the least and the greatest value of a trace at each time.</summary>
internal sealed record TracePanel(
    string Title,
    string Unit,
    IEnumerable<(double Seconds, double Min, double Max)> Points
)
{
    /// <summary>For a trace too long to show its pulses: what is drawn instead of the points.</summary>
    public IReadOnlyList<Spread>? Stretches { get; init; }
}

/// <summary>Traces one above another, and below them the spread of the latency, if any was measured.</summary>
/// <param name="Latencies">A histogram, shortest first.</param>
internal sealed record PowerPicture(
    IReadOnlyList<TracePanel> Traces,
    IReadOnlyList<(double Milliseconds, long Count)> Latencies
)
{
    private const int WidthPixels = 1200;
    private const int PanelHeightPixels = 320;

    // The axes run a little past the data, so that the lines stand clear of the frame.
    private const double TraceMargin = 0.1;

    public void Save(OutputFile file)
    {
        List<Plot> panels = [.. Traces.Select(DrawTrace)];
        if (Latencies.Count > 0)
            panels.Add(new LatencyPanel("Latency: the length of the active pulses", Latencies).Draw());
        Picture.Save(panels, columns: 1, file, WidthPixels, PanelHeightPixels);
    }

    private static Plot DrawTrace(TracePanel trace)
    {
        Plot plot = Picture.New(trace.Title, "Time (s)", trace.Unit);
        if (trace.Stretches == null)
            AddPoints(plot, trace);
        else
            AddStretches(plot, trace.Stretches);
        plot.Axes.Margins(horizontal: 0, vertical: TraceMargin);
        return plot;
    }

    private static void AddStretches(Plot plot, IReadOnlyList<Spread> stretches)
    {
        double[] seconds = [.. stretches.Select(stretch => stretch.X)];
        double[] least = [.. stretches.Select(stretch => stretch.Min)];
        double[] greatest = [.. stretches.Select(stretch => stretch.Max)];
        double[] means = [.. stretches.Select(stretch => stretch.Mean)];
        plot.Add.ScatterLine(seconds, least, Colors.Gray);
        plot.Add.ScatterLine(seconds, greatest, Colors.Gray);
        plot.Add.ScatterLine(seconds, means, Colors.C0).LineWidth = 2;
    }

    private static void AddPoints(Plot plot, TracePanel trace)
    {
        // A line that zigzags between the two values fills the space between them.
        List<Coordinates> zigzag = [];
        foreach ((double seconds, double min, double max) in trace.Points)
        {
            zigzag.Add(new Coordinates(seconds, min));
            zigzag.Add(new Coordinates(seconds, max));
        }

        plot.Add.ScatterLine(zigzag);
    }
}
