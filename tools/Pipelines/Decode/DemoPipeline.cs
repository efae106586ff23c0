using OnboardDecoder.Ground;
using OnboardDecoder.Plots;
using OnboardDecoder.Recordings;
using OnboardDecoder.Simulation;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Pipelines;

/// <summary>Decodes the busy pass in orbit that docs/simulation.md begins with, and draws it.</summary>
internal static class DemoPipeline
{
    private const int Slots = 200;
    private const double FramesPerSlot = 2;

    // A frame that straddles two slots or two columns may be reported in either.
    private const int Slack = 1;

    public static void Run(RunContext run, string picturePath, PlotSpan span)
    {
        using OutputFile picture = run.OpenOptionalPicture(picturePath)!;

        Pass pass = StandardPasses.Orbit(FramesPerSlot, bothRates: true, Slots);

        // The picture is of the whole pass that the text describes, which its two colours keep readable.
        var plot = new MatrixPlot(new HopMap(pass.Settings), pass.Matrix.Columns)
        {
            Span = span with { To = span.To ?? double.MaxValue },
        };
        List<Frame> found = [];
        new Replay(pass.Settings).Run([pass.Matrix.Reader().Observe(plot.AddRow)], found.Add);

        Frame[] headerless = [.. HeaderCollisions.Headerless(pass.Sent).Select(frame => frame.Truth)];
        List<Frame> collided = Score.Matches(found, headerless, Slack);

        found.ForEach(plot.AddFrame);
        plot.Highlight(collided, "had every header overlapped");
        plot.Save(picture);

        Describe(run.Report, pass, Score.Of(found, pass.Truth, Slack), collided.Count);
        if (picturePath != "-")
            run.Report.WriteLine($"The picture is in {picturePath}.");
    }

    private static void Describe(TextWriter output, Pass pass, Score score, int collided)
    {
        double seconds = Slots * Units.SlotSeconds;
        output.WriteLine($"A simulated {seconds:F0} s of a busy channel went through the firmware, from SPI to UART.");
        output.WriteLine("Its DR8 and DR9 frames have low orbit's Doppler and path loss. Some flags are wrong.");
        output.WriteLine(
            $"Found {score.TruePositives} of the {pass.Truth.Count} frames sent, "
                + $"and {score.FalsePositives} false ones, without reading a header."
        );
        output.WriteLine($"{collided} of those found had no clean header: another frame's hop overlapped every copy.");
        output.WriteLine("A good receiver still reads most such headers at this load, and fewer as the load rises.");
    }
}
