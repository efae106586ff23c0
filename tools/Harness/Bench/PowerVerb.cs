using System.CommandLine;
using System.Text.Json;
using OnboardDecoder.Bench;
using OnboardDecoder.Plots;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Harness;

internal sealed class PowerVerb : Verb
{
    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        WriteIndented = true,
    };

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
        _file = Path(
            "FILE",
            "A PPK2, Joulescope or Saleae Logic 2 CSV export of any size, gzipped or not; - for standard input."
        );
        _marker = Text("--marker", "CHANNEL", "The digital channel on the marker pin. [default: the first]");
        _threshold = Number(
            "--threshold",
            "Instead of a marker: the current in mA above which the board is active. Found by itself where the levels are clear.",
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
        _plot = Text("--plot", "FILE.png", "Also draw the trace and the latencies.");
    }

    protected override int Run(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(_file);
        if (parsed.GetValue(_marker) != null && parsed.GetValue(_threshold) != null)
            throw new InputException("Give --marker or --threshold, not both.");
        OutputFile.RequireDistinct([path], parsed.GetValue(_plot));
        using OutputFile? picture = Picture.Open(parsed.GetValue(_plot));
        using var progress = new Progress(Terminal);
        var analysis = new PowerAnalysis(() => Terminal.Open(path))
        {
            Marker = parsed.GetValue(_marker),
            ThresholdAmperes = parsed.GetValue(_threshold) / 1000,
            Volts = parsed.GetValue(_voltage),
            Frames = parsed.GetValue(_frames),
            OnProgress = (samples, share) => progress.Report(samples, "samples", share),
        };
        PowerReport report = analysis.Run();
        progress.Dispose();
        if (picture != null)
            PowerPlot.Save(analysis.Meter, report, picture);
        if (parsed.GetValue(_json))
            Terminal.Output.WriteLine(JsonSerializer.Serialize(report, Json));
        else
            Print(report);
        return Cli.Done;
    }

    private void Print(PowerReport report)
    {
        void Line(string name, string? value) => Terminal.Output.Write(value == null ? "" : $"{name, -24}{value}\n");
        void Figure(string name, double? value, string unit) => Line(name, value == null ? null : $"{value:G5} {unit}");
        Line("Export", $"{report.Instrument}, {report.Samples:N0} samples over {report.Seconds:G6} s");
        Line("Active time told by", report.ActivitySource);
        Figure("Mean current", report.MeanCurrentMa, "mA");
        Figure("Idle current", report.IdleCurrentMa, "mA");
        Figure("Active current", report.ActiveCurrentMa, "mA");
        Figure("Duty cycle", 100 * report.DutyCycle, "%");
        Figure("Energy per slot", report.EnergyPerSlotMj, "mJ");
        Figure("  while active", report.ActiveEnergyPerSlotMj, "mJ");
        Figure("Energy per frame", report.EnergyPerFrameMj, "mJ");
        Line("Latency, ms", report.LatencyMs?.ToString());
        Terminal.Output.Flush();
        foreach (string note in report.Notes)
            Terminal.Messages.WriteLine(note);
    }
}
