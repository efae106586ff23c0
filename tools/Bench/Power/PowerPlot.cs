using OnboardDecoder.Bench;
using OnboardDecoder.Recordings;
using ScottPlot;

namespace OnboardDecoder.Plots;

/// <summary>The whole trace, its first slots close up, and the spread of the latency.</summary>
public static class PowerPlot
{
    public static void Save(PowerMeter meter, PowerReport report, OutputFile file)
    {
        string unit = report.MeanCurrentMa == null ? "Marker" : "Current (mA)";
        List<Plot> panels = [Trace(meter.Whole, $"{report.Instrument} export: least to greatest value", unit)];
        if (report.Seconds > 2 * PowerMeter.CloseUpSeconds)
            panels.Add(Trace(meter.CloseUp, "The first five slots", unit));
        if (meter.Pulses.Count > 0)
            panels.Add(Latency(meter.Pulses));
        Picture.Save(panels, 1, file, 1200, 320);
    }

    private static Plot Trace(Envelope envelope, string title, string unit)
    {
        Plot plot = Picture.New(title, "Time (s)", unit);
        plot.Add.ScatterLine(
            envelope
                .Points.SelectMany(point =>
                    new Coordinates[] { new(point.Seconds, point.Min), new(point.Seconds, point.Max) }
                )
                .ToList()
        );
        plot.Axes.Margins(0, 0.1);
        return plot;
    }

    private static Plot Latency(Distribution pulses)
    {
        Plot plot = Picture.New("Latency: the length of the active pulses", "Milliseconds", "Share at or below (%)");
        long seen = 0;
        List<Coordinates> steps =
        [
            .. pulses.Bins.SelectMany(bin =>
                new Coordinates[]
                {
                    new(bin.Value, 100.0 * seen / pulses.Count),
                    new(bin.Value, 100.0 * (seen += bin.Count) / pulses.Count),
                }
            ),
        ];
        plot.Add.ScatterLine(steps).LineWidth = 2;
        plot.Axes.SetLimits(0, 1.05 * steps[^1].X, 0, 102);
        return plot;
    }
}
