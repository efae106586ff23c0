using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>
/// Measures an export in constant memory: in one pass, or in two if the threshold must be found first.
/// </summary>
/// <param name="open">Opens the export at its start.</param>
public sealed class PowerAnalysis(Func<InputFile> open)
{
    private const double Milli = PowerMeter.MilliPerUnit;
    private const int SamplesPerProgressReport = 4096;

    // Shares of the way from the idle level to the active one. They differ, so that noise on an edge does not make
    // many pulses of one.
    private const double OffShare = 0.3;
    private const double OnShare = 0.6;

    private readonly List<string> _notes = [];
    private CurrentLevels _levels = new();

    public string? Marker { get; init; }

    public double? Volts { get; init; }

    public double? ThresholdAmperes { get; init; }

    /// <summary>The frames found during the capture.</summary>
    public int? Frames { get; init; }

    public Action<long, double?>? OnProgress { get; init; }

    /// <summary>The last pass, for plotting.</summary>
    public PowerMeter Meter { get; private set; } = new();

    /// <summary>The units of the columns for which the file states none.</summary>
    internal IReadOnlyList<Unit> GivenUnits { get; init; } = [];

    internal char? DecimalMark { get; init; }

    public PowerReport Run()
    {
        Thresholds? given = ThresholdAmperes is double limit ? new Thresholds(limit, limit) : null;
        Export export = Measure(given);
        string? activitySource = SettleActivity(export);
        NoteSlowSampling(export);
        NoteWhatEnergyNeeds(export);
        return Report(export.Instrument, activitySource);
    }

    private static double? Known(double value) => double.IsFinite(value) ? value : null;

    private static string NameOf(Instrument instrument) =>
        instrument switch
        {
            Instrument.Ppk2 => "PPK2",
            Instrument.Vcd => "VCD",
            Instrument.Log => "CSV",
            _ => instrument.ToString(),
        };

    /// <summary>Says how active time is told from idle time, measuring again if only the current can tell.</summary>
    private string? SettleActivity(Export export)
    {
        if (ThresholdAmperes != null)
            return $"current above {Milli * ThresholdAmperes:0.###} mA";
        if (Meter.Active.Seconds > 0 && Meter.Idle.Seconds > 0)
            return $"marker {export.Marker}";

        bool mayUseLevels = export.HasCurrent && Marker == null && export.CanReadTwice;
        if (mayUseLevels && _levels.Find() is (double idle, double active))
        {
            double step = active - idle;
            Measure(new Thresholds(idle + OffShare * step, idle + OnShare * step));
            return $"current between its two levels, {Milli * idle:0.###} and {Milli * active:0.###} mA";
        }

        string cause = export.Marker == null ? "There is no marker" : $"The marker {export.Marker} never changes";
        _notes.Add($"{cause}, so active time is unknown. Give --marker or --threshold.");
        return null;
    }

    /// <summary>One pass through the export. Without thresholds, the marker tells when the board is active.</summary>
    private Export Measure(Thresholds? thresholds)
    {
        using InputFile file = open();
        var hints = new TraceHints
        {
            Marker = Marker,
            Units = GivenUnits,
            DecimalMark = DecimalMark,
            KnowsVoltage = Volts != null,
        };
        using var trace = new TraceReader(hints, file);
        if (thresholds != null && !trace.HasCurrent)
        {
            throw new InputException(
                file.Name,
                "a logic export has no current to set --threshold against. Use --marker."
            );
        }

        bool canReadTwice = file.Progress != null;
        Meter = new PowerMeter();
        _levels = new CurrentLevels();
        while (trace.Read(out Sample sample))
        {
            if (Volts is double volts)
                sample = sample with { Volts = volts };
            bool? isActive = thresholds == null ? sample.Marker : thresholds.IsActive(sample.Amperes);
            Meter.Add(sample, isActive);
            if (thresholds == null && trace.HasCurrent)
                _levels.Add(sample.Amperes);
            if (Meter.Samples % SamplesPerProgressReport == 0)
                OnProgress?.Invoke(Meter.Samples, file.Progress);
        }

        if (Meter.Idle.Seconds + Meter.Active.Seconds <= 0)
            throw new InputException(file.Name, "the export covers no time. It needs at least two samples.");
        _notes.Clear();
        _notes.AddRange(trace.Notes);
        if (trace.InvalidRows > 0)
            _notes.Add($"{trace.InvalidRows:N0} rows were NaN. The sample before each was held through it.");
        return new Export(trace.Instrument, trace.MarkerName, trace.HasCurrent, canReadTwice);
    }

    private void NoteSlowSampling(Export export)
    {
        // A logic export has a row for each change, so few rows do not mean that it was sampled slowly.
        double secondsApart = (Meter.Idle.Seconds + Meter.Active.Seconds) / (Meter.Samples - 1);
        if (export.HasCurrent && secondsApart > Units.SlotSeconds / 2)
        {
            _notes.Add(
                $"The samples are {Milli * secondsApart:N0} ms apart, too far to show the work within a slot. "
                    + "Trust the mean current and the total energy, but no figure of active time."
            );
        }
    }

    private void NoteWhatEnergyNeeds(Export export)
    {
        if (!export.HasCurrent)
            _notes.Add("A logic export has no current, so there are no figures of current or energy.");
        else if (double.IsNaN(Meter.Idle.Joules + Meter.Active.Joules))
            _notes.Add("The export has no voltage. For energy, give --voltage.");
        else if (Frames == null)
            _notes.Add("For energy per frame, give --frames, the number found during the capture.");
    }

    private PowerReport Report(Instrument instrument, string? activitySource)
    {
        PowerMeter.Totals idle = Meter.Idle;
        PowerMeter.Totals active = Meter.Active;
        double seconds = idle.Seconds + active.Seconds;
        double millijoules = Milli * (idle.Joules + active.Joules);
        double? IfActivityIsKnown(double value) => activitySource == null ? null : Known(value);

        return new PowerReport(
            Instrument: NameOf(instrument),
            Samples: Meter.Samples,
            Seconds: seconds,
            ActivitySource: activitySource,
            MeanCurrentMa: Known(Milli * (idle.Coulombs + active.Coulombs) / seconds),
            IdleCurrentMa: IfActivityIsKnown(Milli * idle.Coulombs / idle.Seconds),
            ActiveCurrentMa: IfActivityIsKnown(Milli * active.Coulombs / active.Seconds),
            DutyCycle: IfActivityIsKnown(active.Seconds / seconds),
            EnergyPerSlotMj: Known(millijoules / seconds * Units.SlotSeconds),
            ActiveEnergyPerSlotMj: IfActivityIsKnown(Milli * Meter.PulseJoules / Meter.Pulses.Count),
            EnergyPerFrameMj: Frames is int frames ? Known(millijoules / frames) : null,
            LatencyMs: Meter.Pulses.Summarise(),
            Notes: _notes
        );
    }

    /// <summary>What a pass learns about the file itself.</summary>
    private sealed record Export(Instrument Instrument, string? Marker, bool HasCurrent, bool CanReadTwice);

    private sealed record Thresholds(double OffAmperes, double OnAmperes)
    {
        /// <summary>Null between the two thresholds, where the state before goes on.</summary>
        public bool? IsActive(double amperes)
        {
            if (amperes > OnAmperes)
                return true;
            return amperes <= OffAmperes ? false : null;
        }
    }
}
