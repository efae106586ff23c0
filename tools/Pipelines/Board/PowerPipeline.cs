using System.Text.Json;
using OnboardDecoder.Bench;
using OnboardDecoder.Plots;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Pipelines;

/// <summary>From a bench instrument's export to a report of current, energy and latency, and a picture of it.</summary>
internal sealed class PowerPipeline(RunContext run, string path)
{
    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        WriteIndented = true,
    };

    public string? Marker { get; init; }

    public double? ThresholdAmperes { get; init; }

    public double? Volts { get; init; }

    public IReadOnlyList<Unit> GivenUnits { get; init; } = [];

    public char? DecimalMark { get; init; }

    public int? Frames { get; init; }

    public bool PrintsJson { get; init; }

    public string? PlotPath { get; init; }

    public void Run()
    {
        using OutputFile? picture = run.OpenOptionalPicture(PlotPath);
        using ProgressLine progress = run.NewProgress();
        var analysis = new PowerAnalysis(() => run.OpenInput(path))
        {
            Marker = Marker,
            ThresholdAmperes = ThresholdAmperes,
            Volts = Volts,
            GivenUnits = GivenUnits,
            DecimalMark = DecimalMark,
            Frames = Frames,
            OnProgress = (samples, share) => progress.Report(samples, "samples", share),
        };
        PowerReport report = analysis.Run();
        progress.Dispose();

        if (picture != null)
            PowerPlot.Save(analysis.Meter, report, picture);
        if (PrintsJson)
            run.Report.WriteLine(JsonSerializer.Serialize(report, Json));
        else
            Print(report);
    }

    private void Print(PowerReport report)
    {
        PrintLine("Export", $"{report.Instrument}, {report.Samples:N0} samples over {report.Seconds:G6} s");
        PrintLine("Active time told by", report.ActivitySource);
        PrintFigure("Mean current", report.MeanCurrentMa, "mA");
        PrintFigure("Idle current", report.IdleCurrentMa, "mA");
        PrintFigure("Active current", report.ActiveCurrentMa, "mA");
        PrintFigure("Duty cycle", 100 * report.DutyCycle, "%");
        PrintFigure("Energy per slot", report.EnergyPerSlotMj, "mJ");
        PrintFigure("  while active", report.ActiveEnergyPerSlotMj, "mJ");
        PrintFigure("Energy per frame", report.EnergyPerFrameMj, "mJ");
        PrintLine("Latency, ms", report.LatencyMs?.ToString());
        run.Report.Flush();
        foreach (string note in report.Notes)
            run.Messages.WriteLine(note);
    }

    private void PrintFigure(string name, double? value, string unit) =>
        PrintLine(name, value == null ? null : $"{value:G5} {unit}");

    private void PrintLine(string name, string? value)
    {
        if (value != null)
            run.Report.WriteLine($"{name, -24}{value}");
    }
}
