using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using ScottPlot;

namespace OnboardDecoder.Plots;

/// <summary>A panel that shows what share of some times lies at or below each value.</summary>
/// <param name="Bins">A histogram, shortest first.</param>
internal sealed record LatencyPanel(string Title, IReadOnlyList<(double Milliseconds, long Count)> Bins)
{
    private const int WidthPixels = 1200;
    private const int HeightPixels = 300;

    // The axes run a little past the data, so that the lines stand clear of the frame.
    private const double Headroom = 1.05;
    private const double TopPercent = 104;

    /// <summary>Whether the times must fit into a slot, whose length is then marked.</summary>
    public bool MarksSlot { get; init; }

    public static void Save(IEnumerable<LatencyPanel> panels, OutputFile file) =>
        Picture.Save([.. panels.Select(panel => panel.Draw())], columns: 1, file, WidthPixels, HeightPixels);

    public Plot Draw()
    {
        Plot plot = Picture.New(Title, "Milliseconds", "Share at or below (%)");
        double longest = Bins.Count == 0 ? 0 : Bins[^1].Milliseconds;
        if (Bins.Count == 0)
            plot.Add.Annotation("Nothing was measured", Alignment.MiddleCenter);
        else
            plot.Add.ScatterLine(Staircase()).LineWidth = 2;

        if (MarksSlot)
        {
            const double SlotMilliseconds = 1000 * Units.SlotSeconds;
            plot.Add.VerticalLine(SlotMilliseconds, 2, Picture.HighlightRed, LinePattern.Dashed).LegendText =
                "A slot lasts 102.4 ms";
            plot.ShowLegend(Alignment.LowerCenter);
            longest = Math.Max(longest, SlotMilliseconds);
        }

        plot.Axes.SetLimits(0, longest > 0 ? Headroom * longest : 1, 0, TopPercent);
        return plot;
    }

    private List<Coordinates> Staircase()
    {
        long total = Bins.Sum(bin => bin.Count);
        long seen = 0;
        List<Coordinates> staircase = [];
        foreach ((double milliseconds, long count) in Bins)
        {
            staircase.Add(new Coordinates(milliseconds, 100.0 * seen / total));
            seen += count;
            staircase.Add(new Coordinates(milliseconds, 100.0 * seen / total));
        }

        return staircase;
    }
}
