using System.CommandLine;
using OnboardDecoder.Ground;
using OnboardDecoder.Plots;
using OnboardDecoder.Recordings;
using OnboardDecoder.Simulation;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Harness;

/// <summary>
/// The pass is what "obdec simulate FOLDER --data-rate DR8,DR9 --altitude 550 --max-payload 38 --slots 200
/// --frames 400" writes.
/// </summary>
internal sealed class DemoVerb : Verb
{
    private const int Slots = 200;
    private const double FramesPerSlot = 2;

    // A frame that straddles two slots or two columns may be reported in either.
    private const int Slack = 1;

    private readonly Option<string?> _plot;

    public DemoVerb(Terminal terminal)
        : base("demo", "Decode a busy simulated pass in orbit, and set the frames found against those sent.", terminal)
    {
        _plot = Text("--plot", "FILE.png", "Where the picture goes. [default: demo.png]");
    }

    protected override int Run(ParseResult parsed)
    {
        string path = parsed.GetValue(_plot) ?? "demo.png";
        using OutputFile picture = Picture.Open(path)!;

        Pass pass = StandardPasses.Orbit(FramesPerSlot, bothRates: true, Slots);
        var plot = new MatrixPlot(new HopMap(pass.Settings), pass.Matrix.Columns);
        List<Frame> found = [];
        new Replay(pass.Settings).Run([pass.Matrix.Reader().Observe(plot.AddRow)], found.Add);

        Frame[] headerless = [.. HeaderCollisions.Headerless(pass.Sent).Select(frame => frame.Truth)];
        List<Frame> rescued = Score.Matches(found, headerless, Slack);

        found.ForEach(plot.AddFrame);
        plot.Highlight(rescued, "had no clean header");
        plot.Save(picture);

        Describe(pass, Score.Of(found, pass.Truth, Slack), rescued.Count);
        Terminal.Output.WriteLine($"The picture is in {path}.");
        return Cli.Done;
    }

    private void Describe(Pass pass, Score score, int rescued)
    {
        TextWriter output = Terminal.Output;
        double seconds = Slots * Units.SlotSeconds;
        output.WriteLine($"A simulated {seconds:F0} s of a busy channel went through the firmware, from SPI to UART.");
        output.WriteLine("Its DR8 and DR9 frames have low orbit's Doppler and path loss. Some flags are wrong.");
        output.WriteLine(
            $"Found {score.TruePositives} of the {pass.Truth.Count} frames sent, "
                + $"and {score.FalsePositives} false ones, without reading a header."
        );
        output.WriteLine(
            $"{rescued} of those found had no clean header, so an ordinary gateway would have dropped them."
        );
    }
}
