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
}
