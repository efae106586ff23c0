using OnboardDecoder.Bench;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Plots;

/// <summary>The whole trace, its first slots close up, and the spread of the latency.</summary>
public static class PowerPlot
{
    public static void Save(PowerMeter meter, PowerReport report, OutputFile file)
    {
        string unit = report.MeanCurrentMa == null ? "Marker" : "Current (mA)";
        string title = $"{report.Instrument} export: least to greatest value";
        List<TracePanel> traces = [new TracePanel(title, unit, meter.Whole.Points)];

        // A short trace is a close-up already.
        if (report.Seconds > 2 * PowerMeter.CloseUpSeconds)
            traces.Add(new TracePanel("The first five slots", unit, meter.CloseUp.Points));

        new PowerPicture(traces, [.. meter.Pulses.Bins]).Save(file);
    }
}
