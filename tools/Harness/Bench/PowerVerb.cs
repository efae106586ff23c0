using System.CommandLine;
using OnboardDecoder.Bench;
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
    private readonly Option<string?> _units;
    private readonly Option<string?> _decimalMark;

    public PowerVerb(Terminal terminal)
        : base("power", "Measure current, energy, duty cycle and latency from a bench instrument's export.", terminal)
    {
        _file = InputPath(
            "FILE",
            "A .ppk2 file, a VCD file, or CSV from a PPK2, Joulescope, Otii, Saleae or any logger. It may have any "
                + "size, and be gzipped; - for standard input."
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
        _units = Text(
            "--units",
            "LIST",
            "The units of time, current and voltage, such as ms,mA,V, for a file that states none."
        );
        _decimalMark = Text(
            "--decimal-mark",
            "point|comma",
            "Settles numbers such as 1,234. [default: what the file's other numbers show]"
        );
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
            GivenUnits = Unit.ListOf(parsed.GetValue(_units) ?? ""),
            DecimalMark = MarkNamed(parsed.GetValue(_decimalMark)),
            Frames = parsed.GetValue(_frames),
            PrintsJson = parsed.GetValue(_json),
            PlotPath = parsed.GetValue(_plot),
        };
        pipeline.Run();
        return Cli.Done;
    }

    private static char? MarkNamed(string? name) =>
        name switch
        {
            null => null,
            "point" or "." => '.',
            "comma" or "," => ',',
            _ => throw new InputException($"--decimal-mark is point or comma, not {InputException.Quote(name)}."),
        };
}
