using OnboardDecoder.Bench;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Plots;

/// <summary>The whole trace, its first slots close up, and the spread of the latency.</summary>
public static class PowerPlot
{
    // With more pulses than this across the picture, they run together into a block.
    private const int MostSlotsDrawnApart = 64;

    public static void Save(PowerMeter meter, PowerReport report, OutputFile file)
    {
        string unit = report.MeanCurrentMa == null ? "Marker" : "Current (mA)";
        List<TracePanel> traces = [WholeTrace(meter.Whole, report, unit)];

        // A short trace is a close-up already.
        if (report.Seconds > 2 * PowerMeter.CloseUpSeconds)
            traces.Add(new TracePanel("The first five slots", unit, meter.CloseUp.Points));

        new PowerPicture(traces, [.. meter.Pulses.Bins]).Save(file);
    }

    private static TracePanel WholeTrace(Envelope whole, PowerReport report, string unit)
    {
        if (report.Seconds <= MostSlotsDrawnApart * Units.SlotSeconds)
            return new TracePanel($"{report.Instrument} export: least to greatest value", unit, whole.Points);

        List<Spread> stretches = whole.Stretches();
        double stretchSeconds = stretches[1].X - stretches[0].X;
        string title = $"{report.Instrument} export: greatest, mean and least value in each {stretchSeconds:0.###} s";
        return new TracePanel(title, unit, []) { Stretches = stretches };
    }
}
