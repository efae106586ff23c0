using OnboardDecoder.Signals;

namespace OnboardDecoder.Tests;

public class RecoveryTests
{
    private const double SampleRate = 250_000;
    private const int Guard = 4;

    [Theory]
    [InlineData(DataRate.DR8, 250_000, 0, 5)]
    [InlineData(DataRate.DR9, 250_000, 0, 8)]
    [InlineData(DataRate.DR8, 1_024_000, -300_000, 10)]
    [InlineData(DataRate.DR9, 192_000, 0, 40)]
    [InlineData(DataRate.DR11, 480_000, 30_000, 10)]
    [InlineData(DataRate.DR5, 2_000_000, 0, 10)]
    public void RecoversEveryLightFrameUnderDopplerAndMeasuresIt(
        DataRate rate,
        double sampleRate,
        double offset,
        double snr
    )
    {
        var traffic = new AirTraffic(rate, 55, 4)
        {
            MaxOffsetHertz = 20_000,
            MaxDrift = 300,
            PowerSpreadDb = 0,
        };
        (List<Transmission> sent, List<RecoveredFrame> found) = Recover(traffic, sampleRate, offset, snr);
        Assert.Equal(sent.Select(frame => frame.Payload), found.Select(frame => frame.Payload));
        foreach ((Transmission original, RecoveredFrame frame) in sent.Zip(found))
        {
            Assert.Equal(original.Sequence, frame.Place.Sequence);
            Assert.Equal(original.Start * Units.SlotSeconds, frame.Seconds, 0.0003);
            Assert.Equal(original.Offset * Units.ColumnHertz, frame.Place.Hertz, 5.0);
            Assert.Equal(original.Drift, frame.Place.Drift, 15.0);
            Assert.InRange(frame.SnrDb, snr - 1.5, snr + 1.5);
        }
    }

    [Fact]
    public void RecoversMostOfManyOverlappingFramesAndNothingWrong()
    {
        var traffic = new AirTraffic(DataRate.DR8, 59, 50) { PowerSpreadDb = 10 };
        (List<Transmission> sent, List<RecoveredFrame> found) = Recover(traffic, SampleRate, offset: 0, snr: 12);
        Assert.InRange(found.Count, 44, 50);
        Assert.All(found, frame =>
            Assert.Single(sent, other =>
                other.Payload.SequenceEqual(frame.Payload) && other.Sequence == frame.Place.Sequence
            )
        );
        Assert.Equal(found.Count, found.DistinctBy(frame => Convert.ToHexString(frame.Payload)).Count());
    }

    [Fact]
    public void ALongQuietRecordingStillHoldsEachFramesSamplesWhenItIsReported()
    {
        var traffic = new AirTraffic(DataRate.DR8, 400, 3);
        (List<Transmission> sent, List<RecoveredFrame> found) = Recover(traffic, SampleRate, offset: 0, snr: 12);
        Assert.Equal(sent.Select(frame => frame.Payload), found.Select(frame => frame.Payload));
    }

    [Fact]
    public void ASampleClockThatIs50PpmOffDoesNoHarm()
    {
        var traffic = new AirTraffic(DataRate.DR10, 55, 4);
        List<Transmission> sent = traffic.Draw(new Random(1));
        var fastClock = new IqSynthesiser(traffic, sent, 500_025, 8, new Random(1));
        var mislabelled = new Altered(fastClock, 500_000, (_, value) => value);
        var placement = new ChannelPlacement(DataRate.DR10, Guard);
        List<RecoveredFrame> found = [];
        new Recovery(mislabelled, placement, Recovery.Settings(placement, maxDrift: 0)).Run(found.Add);
        Assert.Equal(sent.Select(frame => frame.Payload), found.Select(frame => frame.Payload));
    }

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
        Assert.InRange(flags.Occupancy, 0.001, 0.015);
        Assert.InRange(Enumerable.Range(0, Slots).Count(slot => flags[slot, ColumnAtDc]), 0, 4);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(30)]
    [InlineData(60)]
    public void AFrameOnSlotAndOnFrequencyLightsItsOwnCellsAloneHoweverStrong(double snr)
    {
        const int FirstSlot = 5;
        var frame = new Transmission(DataRate.DR8, FirstSlot, 77, 3, 0, 1, new byte[60]);
        var traffic = new AirTraffic(DataRate.DR8, 45, 1);
        var recording = new IqSynthesiser(traffic, [frame], SampleRate, snr, new Random(1)) { OmitsHeaders = true };
        FlagMatrix flags = FlagMatrix.Load(Detector(recording));

        var hops = new HopMap(new DecoderSettings());
        int[] nearby = [-2, -1, 1, 2];
        int busyNeighbours = 0;
        for (int fragment = 0; fragment < 31; fragment++)
        {
            int slot = FirstSlot + fragment;
            int column = Guard + hops.Column(frame.Truth, fragment);
            Assert.True(flags[slot, column]);
            busyNeighbours += nearby.Count(step => flags[slot, column + step]);
        }

        Assert.InRange(busyNeighbours, 0, 4);
        Assert.InRange(flags.Occupancy, 0, 0.015);
    }

    [Fact]
    public void FramesLeaveInOrderOfTimeAndTheFirstOfTwoReadingsStands()
    {
        static RecoveredFrame Reading(double startBit, byte payload, double margin) =>
            new(new Alignment(0, startBit, 0, 0), [payload], 8, margin, 10);

        RecoveredFrame early = Reading(100, payload: 1, margin: 40);
        RecoveredFrame clearer = Reading(203, payload: 2, margin: 60);
        RecoveredFrame sentAgain = Reading(900, payload: 2, margin: 40);
        List<RecoveredFrame> released = [];
        var queue = new RecoveredFrameQueue(released.Add);
        Assert.True(queue.Add(sentAgain));
        Assert.True(queue.Add(clearer));
        Assert.False(queue.Add(Reading(198, payload: 2, margin: 50)));
        Assert.True(queue.Add(early));

        queue.ReleaseBefore(slot: 10);
        Assert.Equal([early, clearer], released);
        queue.ReleaseAll();
        Assert.Equal([early, clearer, sentAgain], released);
    }

    private static FlagDetector Detector(IIqSource source) =>
        new(new Baseband(source, new ChannelPlacement(DataRate.DR8, Guard), rememberedSlots: 4));

    private static (List<Transmission>, List<RecoveredFrame>) Recover(
        AirTraffic traffic,
        double sampleRate,
        double offset,
        double snr
    )
    {
        var random = new Random(1);
        List<Transmission> sent = traffic.Draw(random);
        var recording = new IqSynthesiser(traffic, sent, sampleRate, snr, random) { ChannelOffset = offset };
        var wanted = new ChannelPlacement(traffic.Rate, ChannelPlacement.DopplerGuard, offset);
        ChannelPlacement placement = wanted.Within(sampleRate, "test");
        List<RecoveredFrame> found = [];
        new Recovery(recording, placement, Recovery.Settings(placement, maxDrift: 300)).Run(found.Add);
        return (sent, found);
    }

    /// <summary>A recording under another sample rate, with each value changed by its sample's number.</summary>
    private sealed class Altered(IIqSource source, double sampleRate, Func<long, float, float> change) : IIqSource
    {
        private long _position;

        public double SampleRate => sampleRate;

        public int Read(Span<float> i, Span<float> q)
        {
            int count = source.Read(i, q);
            for (int index = 0; index < count; index++)
            {
                i[index] = change(_position, i[index]);
                q[index] = change(_position, q[index]);
                _position++;
            }

            return count;
        }
    }
}
