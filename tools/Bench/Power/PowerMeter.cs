namespace OnboardDecoder.Bench;

/// <summary>Integrates a trace by its timestamps: each sample holds until the next, so gaps and rows-on-change both come out right.</summary>
public sealed class PowerMeter
{
    /// <summary>Five slots.</summary>
    public const double CloseUpSeconds = 0.512;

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
        if (Samples++ > 0)
            Hold(sample.Seconds);
        if (active == true && _wasActive == false)
        {
            (_roseAt, _pulseJoules) = (sample.Seconds, 0);
        }
        else if (active == false && _wasActive == true && !double.IsNaN(_roseAt))
        {
            Pulses.Add(1000 * (sample.Seconds - _roseAt));
            PulseJoules += _pulseJoules;
        }

        _wasActive = active ?? _wasActive;
        _last = sample;
    }

    private void Hold(double until)
    {
        double seconds = until - _last.Seconds,
            coulombs = _last.Amperes * seconds,
            joules = coulombs * _last.Volts;
        Totals totals = _wasActive == true ? Active : Idle;
        totals.Seconds += seconds;
        totals.Coulombs += coulombs;
        totals.Joules += joules;
        _pulseJoules += joules;

        double shown = double.IsNaN(_last.Amperes)
            ? _wasActive == true
                ? 1
                : 0
            : 1000 * _last.Amperes;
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
