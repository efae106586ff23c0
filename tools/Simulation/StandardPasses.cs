using OnboardDecoder.Firmware;

namespace OnboardDecoder.Simulation;

/// <summary>The seeded passes that the published figures are measured on.</summary>
public static class StandardPasses
{
    private const int Seed = 1;
    private const int SlottedFragments = 30;
    private const int AirSlots = 300;
    private const int PaperSlots = 1000;
    private const double AltitudeKm = 550;

    // Sensors send short readings. This gives a DR8 frame 14 fragments on average, where the whole range gives 20.
    private const int SensorPayloadBytes = 38;

    /// <summary>The paper's model on a real rate's sequences, with this share of the cells busy.</summary>
    public static Pass Slotted(DataRate rate, double occupancy, int slots = 400)
    {
        var settings = new DecoderSettings { DataRate = rate, Fragments = SlottedFragments };
        return SlottedTraffic.AtOccupancy(new Random(Seed), settings, slots, occupancy);
    }

    /// <summary>DR8, 30 fragments, 60% busy.</summary>
    public static Pass Headline() => Slotted(DataRate.DR8, occupancy: 0.6);

    /// <summary>
    /// 300 slots of real air, seen by the model detector. At DR8, 150 frames are light traffic and 500 busy.
    /// </summary>
    public static Pass Air(DataRate rate, int frames, int maxDrift = 0, int maxOffsetHertz = 1700)
    {
        var traffic = new AirTraffic(rate, AirSlots, frames) { MaxDrift = maxDrift, MaxOffsetHertz = maxOffsetHertz };
        return new ModelDetector().Observe(traffic, new Random(Seed));
    }

    /// <summary>Light DR8 with every length that three headers allow, and settings that look for them all.</summary>
    internal static Pass AnyLength()
    {
        const int LightFrames = 150;
        var formats = new FrameFormats { PayloadBytes = (1, byte.MaxValue) };
        var traffic = new AirTraffic(DataRate.DR8, AirSlots, LightFrames) { Formats = formats };
        Pass pass = new ModelDetector().Observe(traffic, new Random(Seed));
        pass.Settings.FewestFragments = DecoderSettings.FewestFragmentsLimit;
        pass.Settings.MostFragments = DataRates.LongestFrame;
        return pass;
    }

    /// <summary>
    /// Sensors on a DR8 channel under an orbit of 550 km, seen by the model detector. Half a frame a slot is light
    /// traffic, 2 is busy and 4 heavy.
    /// </summary>
    /// <param name="bothRates">Whether about half of the frames are DR9.</param>
    public static Pass Orbit(double framesPerSlot, bool bothRates = false, int slots = 400, int seed = 1) =>
        new ModelDetector().Observe(SensorsInOrbit(framesPerSlot, bothRates, slots), new Random(seed));

    internal static AirTraffic SensorsInOrbit(double framesPerSlot, bool bothRates, int slots) =>
        new(DataRate.DR8, slots, (int)Math.Round(framesPerSlot * slots))
        {
            Orbit = new Orbit(AltitudeKm, Simulation.Orbit.CarrierOf(DataRate.DR8)),
            MixesBothRates = bothRates,
            MaxPayloadBytes = SensorPayloadBytes,
        };

    /// <summary>The paper's own setting: 512 random sequences on 35 columns.</summary>
    public static Pass Paper(int frames, int fragments, int seed = 1)
    {
        var random = new Random(seed);
        DecoderSettings settings = SlottedTraffic.RandomTable(random, fragments);
        return SlottedTraffic.Generate(random, settings, PaperSlots, frames);
    }
}
