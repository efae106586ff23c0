using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>What an export shows. A figure that it does not allow is null, and a note says what is needed.</summary>
/// <param name="ActivitySource">How active time was told from idle time.</param>
/// <param name="EnergyPerSlotMj">The mean for 102.4 ms, idle time included.</param>
/// <param name="ActiveEnergyPerSlotMj">The mean for one active pulse.</param>
/// <param name="LatencyMs">The lengths of the active pulses.</param>
public sealed record PowerReport(
    string Instrument,
    long Samples,
    double Seconds,
    string? ActivitySource,
    double? MeanCurrentMa,
    double? IdleCurrentMa,
    double? ActiveCurrentMa,
    double? DutyCycle,
    double? EnergyPerSlotMj,
    double? ActiveEnergyPerSlotMj,
    double? EnergyPerFrameMj,
    Percentiles? LatencyMs,
    IReadOnlyList<string> Notes
);

/// <summary>Measures an export in constant memory: in one pass, or in two if the threshold must be found first.</summary>
/// <param name="open">Opens the export at its start.</param>
public sealed class PowerAnalysis(Func<InputFile> open)
{
    private readonly List<string> _notes = [];
    private CurrentLevels _levels = new();
    private bool _canReadTwice;

    public string? Marker { get; init; }

    public double? Volts { get; init; }

    public double? ThresholdAmperes { get; init; }

    /// <summary>The frames found during the capture.</summary>
    public int? Frames { get; init; }

    public Action<long, double?>? OnProgress { get; init; }

    /// <summary>The last pass, for plotting.</summary>
    public PowerMeter Meter { get; private set; } = new();

    public PowerReport Run()
    {
        string? source = null;
        (Instrument instrument, string? marker, bool hasCurrent) = Pass(
            ThresholdAmperes is double limit ? (limit, limit) : null
        );
        if (ThresholdAmperes != null)
        {
            source = $"current above {1000 * ThresholdAmperes:0.###} mA";
        }
        else if (Meter.Active.Seconds > 0 && Meter.Idle.Seconds > 0)
        {
            source = $"marker {marker}";
        }
        else if (hasCurrent && Marker == null && _canReadTwice && _levels.Find() is (double idle, double active))
        {
            // Two thresholds, so that noise on an edge does not make many pulses of one.
            Pass((idle + 0.3 * (active - idle), idle + 0.6 * (active - idle)));
            source = $"current between its two levels, {1000 * idle:0.###} and {1000 * active:0.###} mA";
        }
        else
        {
            _notes.Add(
                $"{(marker == null ? "There is no marker" : $"The marker {marker} never changes")}, so active time is unknown. Give --marker or --threshold."
            );
        }

        return Report(instrument, source, hasCurrent);
    }

    private static double? Known(double value) => double.IsFinite(value) ? value : null;

    private (Instrument, string?, bool) Pass((double Off, double On)? thresholds)
    {
        using InputFile file = open();
        using var trace = new TraceReader(file, Marker);
        if (thresholds != null && !trace.HasCurrent)
        {
            throw new InputException(
                file.Name,
                "a logic export has no current to set --threshold against. Use --marker."
            );
        }

        _canReadTwice = file.Progress != null;
        Meter = new PowerMeter();
        _levels = new CurrentLevels();
        while (trace.Read(out Sample sample))
        {
            if (Volts is double volts)
                sample = sample with { Volts = volts };
            Meter.Add(
                sample,
                thresholds is not (double off, double on) ? sample.Marker
                    : sample.Amperes > on ? true
                    : sample.Amperes <= off ? false
                    : null
            );
            if (thresholds == null && trace.HasCurrent)
                _levels.Add(sample.Amperes);
            if (Meter.Samples % 4096 == 0)
                OnProgress?.Invoke(Meter.Samples, file.Progress);
        }

        if (Meter.Idle.Seconds + Meter.Active.Seconds <= 0)
            throw new InputException(file.Name, "the export covers no time. It needs at least two samples.");
        _notes.Clear();
        if (trace.InvalidRows > 0)
            _notes.Add($"{trace.InvalidRows:N0} rows were NaN. The sample before each was held through it.");
        return (trace.Instrument, trace.MarkerName, trace.HasCurrent);
    }

    private PowerReport Report(Instrument instrument, string? source, bool hasCurrent)
    {
        PowerMeter.Totals idle = Meter.Idle,
            active = Meter.Active;
        double seconds = idle.Seconds + active.Seconds,
            millijoules = 1000 * (idle.Joules + active.Joules);
        if (!hasCurrent)
            _notes.Add("A logic export has no current, so there are no figures of current or energy.");
        else if (double.IsNaN(millijoules))
            _notes.Add("The export has no voltage. For energy, give --voltage.");
        else if (Frames == null)
            _notes.Add("For energy per frame, give --frames, the number found during the capture.");
        double? IfSplit(double value) => source == null ? null : Known(value);
        return new PowerReport(
            instrument == Instrument.Ppk2 ? "PPK2" : instrument.ToString(),
            Meter.Samples,
            seconds,
            source,
            Known(1000 * (idle.Coulombs + active.Coulombs) / seconds),
            IfSplit(1000 * idle.Coulombs / idle.Seconds),
            IfSplit(1000 * active.Coulombs / active.Seconds),
            IfSplit(active.Seconds / seconds),
            Known(millijoules / seconds * Ground.Units.SlotSeconds),
            IfSplit(1000 * Meter.PulseJoules / Meter.Pulses.Count),
            Known(millijoules / Frames ?? double.NaN),
            Meter.Pulses.Summarise(),
            _notes
        );
    }
}
