using OnboardDecoder.Simulation;

namespace OnboardDecoder.Study;

/// <summary>A kind of air that the detector must cope with: DR8 and DR9 sensors, and whatever else is there.</summary>
/// <param name="SnrDb">That of the weakest frame, in one column.</param>
internal sealed record AirScene(string Name, double FramesPerSlot, double SnrDb)
{
    /// <summary>
    /// If set, the transmitters stand on the ground, and are up to so much stronger than the weakest.
    /// </summary>
    public double? GroundSpreadDb { get; init; }

    public Action<Disturbances>? Disturb { get; init; }

    public AirTraffic Traffic(int slots)
    {
        AirTraffic inOrbit = StandardPasses.SensorsInOrbit(FramesPerSlot, bothRates: true, slots);
        return GroundSpreadDb is double spread ? inOrbit with { Orbit = null, PowerSpreadDb = spread } : inOrbit;
    }
}
