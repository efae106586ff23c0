namespace OnboardDecoder.Signals;

/// <summary>How far a frame's frequency may be from what is thought, and between which Hz/s its drift lies.</summary>
internal readonly record struct SearchRange(double ReachHertz, double LeastDrift, double MostDrift)
{
    // Doppler only lowers a frequency, but a transmitter's oscillator is allowed this many Hz/s either way.
    private const double OscillatorDrift = 50;

    /// <summary>The error of a sample clock that is good enough to be tuned to a channel: 60 ppm.</summary>
    public const double UsualStretch = 60e-6;

    /// <summary>The error of the cheapest receivers' clocks: 100 ppm.</summary>
    public const double WidestStretch = 100e-6;

    /// <summary>The largest <see cref="Alignment.Stretch"/> to try, of either sign.</summary>
    public double MostStretch { get; init; } = UsualStretch;

    /// <summary>For a frame whose drift is not known, but for being Doppler's.</summary>
    public static SearchRange OfAnyDrift(double reachHertz, int maxDrift) =>
        new(reachHertz, -maxDrift - OscillatorDrift, OscillatorDrift);

    public static SearchRange Around(Alignment frame, double reachHertz, double reachDrift) =>
        new(reachHertz, frame.Drift - reachDrift, frame.Drift + reachDrift);
}
