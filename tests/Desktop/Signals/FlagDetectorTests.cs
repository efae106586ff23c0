using OnboardDecoder.Signals;
using OnboardDecoder.Study;

namespace OnboardDecoder.Tests;

public class FlagDetectorTests
{
    private const double SampleRate = 250_000;
    private const int Guard = 4;
    private const int Columns = 368;
    private const int NoiseLevel = 400;

    public static TheoryData<string> KindsOfAir => [.. FlagStudy.Scenes.Select(scene => scene.Name)];

    [Fact]
    public void NoiseSetsFewFlagsWhateverItsLevelAndADcSpikeSetsNone()
    {
        // The gain rises by 20 dB over the recording, under a spike far above the noise.
        const float DcSpike = 3;
        const int Slots = 100;
        const int ColumnAtDc = Guard + 139;
        var noise = new IqSynthesiser(new AirTraffic(DataRate.DR8, 1000, 0), [], SampleRate, 0, new Random(1));
        var spoilt = new Altered(noise, SampleRate, (sample, value) =>
            DcSpike + value * MathF.Pow(10, sample / 25.6e6f)
        );
        FlagMatrix flags = FlagMatrix.Load(Detector(spoilt), Slots);
        Assert.InRange(flags.Occupancy, 0.001, 0.025);
        Assert.InRange(Enumerable.Range(0, Slots).Count(slot => flags[slot, ColumnAtDc]), 0, 6);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(30)]
    [InlineData(60)]
    public void AFrameOnSlotAndOnFrequencyLightsNoMoreThanTheNextColumnHoweverStrong(double snr)
    {
        const int FirstSlot = 5;
        var frame = new Transmission(DataRate.DR8, FirstSlot, 77, 3, 0, 1, new byte[60]);
        var traffic = new AirTraffic(DataRate.DR8, 45, 1);
        var recording = new IqSynthesiser(traffic, [frame], SampleRate, snr, new Random(1)) { OmitsHeaders = true };
        FlagMatrix flags = FlagMatrix.Load(Detector(recording));

        var hops = new HopMap(new DecoderSettings());
        int[] nearby = [-3, -2, 2, 3];
        int busyNeighbours = 0;
        for (int fragment = 0; fragment < 31; fragment++)
        {
            int slot = FirstSlot + fragment;
            int column = Guard + hops.Column(frame.Truth, fragment);
            Assert.True(flags[slot, column]);
            busyNeighbours += nearby.Count(step => flags[slot, column + step]);
        }

        Assert.InRange(busyNeighbours, 0, 4);
        Assert.InRange(flags.Occupancy, 0, 0.025);
    }

    [Theory]
    [MemberData(nameof(KindsOfAir))]
    public void TheFirmwareFindsItsFramesIn(string kindOfAir)
    {
        AirScene scene = FlagStudy.Scenes.Single(scene => scene.Name == kindOfAir);
        Score score = FlagStudy.Measure(scene, slots: 130, onGateware: false, seed: 1);
        Assert.InRange(score.F1, scene.FramesPerSlot > 2 ? 0.75 : 0.9, 1);
    }

    [Fact]
    public void AStepInGainSetsNoFlagAndHidesNoHop()
    {
        var detector = new LevelDetector(Columns);
        foreach (int noise in new[] { 400, 400, 528, 528, 270, 400 })
            Assert.Equal([100], BusyColumns(detector, Row(noise, (100, 1, 40))));
    }

    [Fact]
    public void AWideSignalDrownsItsColumnsUntilItHasStayedLongEnoughToBeTheFloor()
    {
        var detector = new LevelDetector(Columns);
        BusyColumns(detector, Row(NoiseLevel));
        int[] row = Row(NoiseLevel, (48, 256, 150), (200, 1, 60), (340, 1, 40));
        for (int slot = 0; slot < 24; slot++)
        {
            Assert.Equal([.. Enumerable.Range(48, 256), 340], BusyColumns(detector, row));
            Assert.Equal(224, detector.DrownedCells);
        }

        Assert.Equal([200], BusyColumns(detector, row).Where(column => column is >= 64 and < 288));
    }

    [Fact]
    public void AVeryStrongHopHidesItsSpursButASteadyCarrierHidesNothing()
    {
        const int SeventyDb = 744;
        const int TwentyDb = 212;
        var detector = new LevelDetector(Columns);
        for (int slot = 0; slot < 3; slot++)
            Assert.Equal([50, 300], BusyColumns(detector, Row(NoiseLevel, (50, 1, SeventyDb), (300, 1, TwentyDb))));

        int[] withHop = Row(NoiseLevel, (50, 1, SeventyDb), (120, 1, SeventyDb), (250, 1, TwentyDb));
        Assert.Equal([50, 120], BusyColumns(detector, withHop));
    }

    [Fact]
    public void SoundAfterDigitalSilenceIsNotTakenForAWideSignal()
    {
        var detector = new LevelDetector(Columns);
        Assert.Empty(BusyColumns(detector, Row(Level.Silence)));
        BusyColumns(detector, Row(NoiseLevel, (32, 304, 120)));
        Assert.Equal(0, detector.DrownedCells);
    }

    private static int[] Row(int noise, params (int First, int Width, int Excess)[] signals)
    {
        int[] levels = [.. Enumerable.Repeat(noise, Columns)];
        foreach ((int first, int width, int excess) in signals)
        {
            for (int column = first; column < first + width; column++)
                levels[column] += excess;
        }

        return levels;
    }

    private static int[] BusyColumns(LevelDetector detector, int[] levels)
    {
        ushort[] row = Rows.New(Columns);
        detector.Decide(levels, row);
        return [.. Enumerable.Range(0, Columns).Where(column => Rows.Get(row, column))];
    }

    private static FlagDetector Detector(IIqSource source) =>
        new(new Baseband(source, new ChannelPlacement(DataRate.DR8, Guard), rememberedSlots: 4));
}
