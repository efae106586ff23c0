namespace OnboardDecoder.Signals;

/// <summary>How far a frame's frequency may be from what is thought, and between which Hz/s its drift lies.</summary>
internal readonly record struct SearchRange(double ReachHertz, double LeastDrift, double MostDrift)
{
    // Doppler only lowers a frequency, but a transmitter's oscillator is allowed this many Hz/s either way.
    private const double OscillatorDrift = 50;

    /// <summary>For a frame whose drift is not known at all.</summary>
    public static SearchRange OfAnyDrift(double reachHertz, int maxDrift) =>
        new(reachHertz, -maxDrift - OscillatorDrift, OscillatorDrift);

    public static SearchRange Around(Alignment frame, double reachHertz, double reachDrift) =>
        new(reachHertz, frame.Drift - reachDrift, frame.Drift + reachDrift);
}
