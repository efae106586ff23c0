using OnboardDecoder.Firmware;

namespace OnboardDecoder.Simulation;

/// <summary>The seeded passes that the published figures are measured on.</summary>
public static class StandardPasses
{
    public static Pass Slotted(DataRate rate, double occupancy, int slots = 400) =>
        SlottedTraffic.AtOccupancy(new Random(1), new DecoderSettings { DataRate = rate, Fragments = 30 }, slots, occupancy);

    /// <summary>DR8, 30 fragments, 60% busy.</summary>
    public static Pass Headline() => Slotted(DataRate.DR8, 0.6);

    public static Pass Paper(int frames, int fragments, int seed = 1)
    {
        var random = new Random(seed);
        return SlottedTraffic.Generate(random, SlottedTraffic.RandomTable(random, fragments), 1000, frames);
    }
}
