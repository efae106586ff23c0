using System.CommandLine;
using OnboardDecoder.Pipelines;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Harness;

internal sealed class PowerVerb : Verb
{
    private const double MilliamperesPerAmpere = 1000;

    private readonly Argument<string> _file;
    private readonly Option<string?> _marker;
    private readonly Option<double?> _threshold;
    private readonly Option<double?> _voltage;
    private readonly Option<int?> _frames;
    private readonly Option<bool> _json;
    private readonly Option<string?> _plot;

    public PowerVerb(Terminal terminal)
        : base("power", "Measure current, energy, duty cycle and latency from a bench instrument's export.", terminal)
    {
        _file = InputPath(
            "FILE",
            "A PPK2, Joulescope or Saleae Logic 2 CSV export or log of any size, gzipped or not; - for standard input."
        );
        _marker = Text("--marker", "CHANNEL", "The digital channel on the marker pin. [default: the first]");
        _threshold = Number(
            "--threshold",
            "Instead of a marker: the current in mA above which the board is active. Found by itself where "
                + "the levels are clear.",
            0.0,
            10_000
        );
        _voltage = Number("--voltage", "The supply in volts, which a PPK2 export lacks.", 0.1, 60);
        _frames = Number(
            "--frames",
            "The number of frames found during the capture, for the energy per frame.",
            1,
            int.MaxValue
        );
        _json = Flag("--json", "Print JSON instead of text.");
        _plot = OutputOption("--plot", "FILE.png", "Also draw the trace and the latencies.");
    }

    protected override int Run(ParseResult parsed)
    {
        if (parsed.GetValue(_marker) != null && parsed.GetValue(_threshold) != null)
            throw new InputException("Give --marker or --threshold, not both.");

        var pipeline = new PowerPipeline(Context, parsed.GetRequiredValue(_file))
        {
            Marker = parsed.GetValue(_marker),
            ThresholdAmperes = parsed.GetValue(_threshold) / MilliamperesPerAmpere,
            Volts = parsed.GetValue(_voltage),
            Frames = parsed.GetValue(_frames),
            PrintsJson = parsed.GetValue(_json),
            PlotPath = parsed.GetValue(_plot),
        };
        pipeline.Run();
        return Cli.Done;
    }
}
