namespace OnboardDecoder.Bench;

/// <summary>
/// Integrates a trace by its timestamps: each sample holds until the next, so gaps and rows-on-change both come out
/// right.
/// </summary>
public sealed class PowerMeter
{
    /// <summary>Five slots.</summary>
    public const double CloseUpSeconds = 0.512;

    /// <summary>Milliamperes in an ampere, and likewise for seconds and joules.</summary>
    internal const double MilliPerUnit = 1000;

    private Sample _last;
    private bool? _wasActive;
    private double _roseAt = double.NaN;
    private double _pulseJoules;

    public long Samples { get; private set; }

    public Totals Idle { get; } = new();

    public Totals Active { get; } = new();

    /// <summary>The lengths, in ms, of the active pulses that lie wholly inside the trace.</summary>
    public Distribution Pulses { get; } = new();

    /// <summary>The energy of those pulses.</summary>
    public double PulseJoules { get; private set; }

    /// <summary>Current in mA or, without it, the marker's level.</summary>
    public Envelope Whole { get; } = new();

    public Envelope CloseUp { get; } = new();

    /// <summary>Adds a sample. Where <paramref name="active"/> is null, the state before goes on.</summary>
    public void Add(in Sample sample, bool? active)
    {
        if (Samples > 0)
            Hold(sample.Seconds);
        Samples++;

        if (active == true && _wasActive == false)
            BeginPulse(sample.Seconds);
        else if (active == false && _wasActive == true)
            EndPulse(sample.Seconds);

        _wasActive = active ?? _wasActive;
        _last = sample;
    }

    private void BeginPulse(double seconds)
    {
        _roseAt = seconds;
        _pulseJoules = 0;
    }

    private void EndPulse(double seconds)
    {
        // A pulse that was under way when the trace began has no known length.
        if (double.IsNaN(_roseAt))
            return;

        Pulses.Add(MilliPerUnit * (seconds - _roseAt));
        PulseJoules += _pulseJoules;
    }

    /// <summary>Accounts for the time from the last sample to the next.</summary>
    private void Hold(double until)
    {
        double seconds = until - _last.Seconds;
        double coulombs = _last.Amperes * seconds;
        double joules = coulombs * _last.Volts;
        Totals totals = _wasActive == true ? Active : Idle;
        totals.Seconds += seconds;
        totals.Coulombs += coulombs;
        totals.Joules += joules;
        _pulseJoules += joules;

        double markerLevel = _wasActive == true ? 1 : 0;
        double shown = double.IsNaN(_last.Amperes) ? markerLevel : MilliPerUnit * _last.Amperes;
        Whole.Add(_last.Seconds, until, shown);
        if (_last.Seconds < CloseUpSeconds)
            CloseUp.Add(_last.Seconds, Math.Min(until, CloseUpSeconds), shown);
    }

    public sealed class Totals
    {
        public double Seconds { get; set; }

        public double Coulombs { get; set; }

        public double Joules { get; set; }
    }
}
