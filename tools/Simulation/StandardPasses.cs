using OnboardDecoder.Firmware;

namespace OnboardDecoder.Simulation;

/// <summary>The seeded passes that the published figures are measured on.</summary>
public static class StandardPasses
{
    private const double AltitudeKm = 550;

    // Sensors send short readings. This gives a DR8 frame 14 fragments on average, where the whole range gives 20.
    private const int SensorPayloadBytes = 38;

    public static Pass Slotted(DataRate rate, double occupancy, int slots = 400) =>
        SlottedTraffic.AtOccupancy(
            new Random(1),
            new DecoderSettings { DataRate = rate, Fragments = 30 },
            slots,
            occupancy
        );

    /// <summary>DR8, 30 fragments, 60% busy.</summary>
    public static Pass Headline() => Slotted(DataRate.DR8, 0.6);

    /// <summary>300 slots of real air, seen by the model detector. At DR8, 150 frames are light traffic and 500 busy.</summary>
    public static Pass Air(DataRate rate, int frames, int maxDrift = 0, int maxOffsetHertz = 1700) =>
        new ModelDetector().Observe(
            new AirTraffic(rate, 300, frames) { MaxDrift = maxDrift, MaxOffsetHertz = maxOffsetHertz },
            new Random(1)
        );

    /// <summary>
    /// Sensors on a DR8 channel under an orbit of 550 km, seen by the model detector. Half a frame a slot is light
    /// traffic, 2 is busy and 4 heavy.
    /// </summary>
    /// <param name="bothRates">Whether about half of the frames are DR9.</param>
    public static Pass Orbit(double framesPerSlot, bool bothRates = false, int slots = 400, int seed = 1)
    {
        int frames = (int)Math.Round(framesPerSlot * slots);
        var traffic = new AirTraffic(DataRate.DR8, slots, frames)
        {
            Orbit = new Orbit(AltitudeKm, Simulation.Orbit.CarrierOf(DataRate.DR8)),
            MixesBothRates = bothRates,
            MaxPayloadBytes = SensorPayloadBytes,
        };
        return new ModelDetector().Observe(traffic, new Random(seed));
    }

    public static Pass Paper(int frames, int fragments, int seed = 1)
    {
        var random = new Random(seed);
        return SlottedTraffic.Generate(random, SlottedTraffic.RandomTable(random, fragments), 1000, frames);
    }
}
