using System.CommandLine;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Plots;
using OnboardDecoder.Recordings;
using OnboardDecoder.Simulation;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Harness;

/// <summary>The pass is what "obdec simulate FOLDER --data-rate DR8 --slots 160 --frames 60" writes.</summary>
internal sealed class DemoVerb : Verb
{
    private readonly Option<string?> _plot;

    public DemoVerb(Terminal terminal)
        : base("demo", "Decode a small bundled pass, and set the frames found against the frames sent.", terminal)
    {
        _plot = Text("--plot", "FILE.png", "Where the picture goes. [default: demo.png]");
    }

    protected override int Run(ParseResult parsed)
    {
        string path = parsed.GetValue(_plot) ?? "demo.png";
        using OutputFile picture = Picture.Open(path)!;
        using InputFile truth = Bundled("truth.csv");
        using var matrix = new MatrixFile(Bundled("matrix.csv"), MatrixShape.OfChannel(DataRate.DR8.Columns(), "DR8"));
        var settings = DecoderSettings.ForAir(DataRate.DR8);
        var plot = new MatrixPlot(new HopMap(settings), matrix.Columns);
        List<Frame> sent = FrameFile.Read(truth), found = [];
        new Replay(settings).Run([matrix.Observe(plot.AddRow)], found.Add);
        found.ForEach(plot.AddFrame);
        plot.Save(picture);

        Score score = Score.Of(found, sent, slack: 1);
        Terminal.Output.WriteLine($"A synthetic DR8 pass of {matrix.SlotsRead} slots went through the firmware, from SPI to UART.");
        Terminal.Output.WriteLine("Its frames start at any time, have any length, and are off frequency. Some of its flags are wrong.");
        Terminal.Output.WriteLine($"Found {score.TruePositives} of the {sent.Count} frames sent, and {score.FalsePositives} false ones, without reading a header.");
        Terminal.Output.WriteLine($"The picture is in {path}.");
        return Cli.Done;
    }

    private static InputFile Bundled(string name) => new(name, typeof(DemoVerb).Assembly.GetManifestResourceStream(name)!);
}
