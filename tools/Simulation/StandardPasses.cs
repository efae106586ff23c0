using OnboardDecoder.Firmware;

namespace OnboardDecoder.Simulation;

/// <summary>The seeded passes that the published figures are measured on.</summary>
public static class StandardPasses
{
    public static Pass Slotted(DataRate rate, double occupancy, int slots = 400) =>
        SlottedTraffic.AtOccupancy(new Random(1), new DecoderSettings { DataRate = rate, Fragments = 30 }, slots, occupancy);

    /// <summary>DR8, 30 fragments, 60% busy.</summary>
    public static Pass Headline() => Slotted(DataRate.DR8, 0.6);

    /// <summary>300 slots of real air, seen by the model detector. At DR8, 150 frames are light traffic and 500 busy.</summary>
    public static Pass Air(DataRate rate, int frames, int maxDrift = 0, int maxOffsetHertz = 1700) =>
        new ModelDetector().Observe(new AirTraffic(rate, 300, frames) { MaxDrift = maxDrift, MaxOffsetHertz = maxOffsetHertz }, new Random(1));

    public static Pass Paper(int frames, int fragments, int seed = 1)
    {
        var random = new Random(seed);
        return SlottedTraffic.Generate(random, SlottedTraffic.RandomTable(random, fragments), 1000, frames);
    }
}
