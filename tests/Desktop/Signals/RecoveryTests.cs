using OnboardDecoder.Signals;

namespace OnboardDecoder.Tests;

public class RecoveryTests
{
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
        Assert.All(sent.Zip(found), pair =>
        {
            Assert.Equal(pair.First.Sequence, pair.Second.Place.Sequence);
            Assert.Equal(pair.First.Start * Units.SlotSeconds, pair.Second.Seconds, 0.0003);
            Assert.Equal(pair.First.Offset * Units.ColumnHertz, pair.Second.Place.Hertz, 5.0);
            Assert.Equal(pair.First.Drift, pair.Second.Place.Drift, 15.0);
            Assert.InRange(pair.Second.SnrDb, Math.Min(snr - 1.5, 13), snr + 1.5);
        });
    }

    [Fact]
    public void RecoversMostOfManyOverlappingFramesAndNothingWrong()
    {
        (List<Transmission> sent, List<RecoveredFrame> found) = Recover(
            new AirTraffic(DataRate.DR8, 59, 50) { PowerSpreadDb = 10 },
            250_000,
            0,
            12
        );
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
        (List<Transmission> sent, List<RecoveredFrame> found) = Recover(
            new AirTraffic(DataRate.DR8, 400, 3),
            250_000,
            0,
            12
        );
        Assert.Equal(sent.Select(frame => frame.Payload), found.Select(frame => frame.Payload));
    }

    [Fact]
    public void ASampleClockThatIs50PpmOffDoesNoHarm()
    {
        var traffic = new AirTraffic(DataRate.DR10, 55, 4);
        List<Transmission> sent = traffic.Draw(new Random(1));
        var placement = new ChannelPlacement(DataRate.DR10, 4);
        List<RecoveredFrame> found = [];
        new Recovery(
            new Altered(new IqSynthesiser(traffic, sent, 500_025, 8, new Random(1)), 500_000, (_, value) => value),
            placement,
            Recovery.Settings(placement, 0)
        ).Run(found.Add);
        Assert.Equal(sent.Select(frame => frame.Payload), found.Select(frame => frame.Payload));
    }

    [Fact]
    public void NoiseSetsFewFlagsWhateverItsLevelAndADcSpikeSetsNone()
    {
        // The gain rises by 20 dB over the recording, under a spike far above the noise.
        var noise = new IqSynthesiser(new AirTraffic(DataRate.DR8, 1000, 0), [], 250_000, 0, new Random(1));
        FlagMatrix flags = FlagMatrix.Load(
            Detector(new Altered(noise, 250_000, (sample, value) => 3 + value * MathF.Pow(10, sample / 25.6e6f))),
            100
        );
        Assert.InRange(flags.Occupancy, 0.001, 0.015);
        Assert.InRange(Enumerable.Range(0, 100).Count(slot => flags[slot, 143]), 0, 4);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(30)]
    [InlineData(60)]
    public void AFrameOnSlotAndOnFrequencyLightsItsOwnCellsAloneHoweverStrong(double snr)
    {
        var frame = new Transmission(DataRate.DR8, 5, 77, 3, 0, 1, new byte[60]);
        FlagMatrix flags = FlagMatrix.Load(
            Detector(
                new IqSynthesiser(new AirTraffic(DataRate.DR8, 45, 1), [frame], 250_000, snr, new Random(1))
                {
                    OmitsHeaders = true,
                }
            )
        );
        var hops = new HopMap(new DecoderSettings());
        Assert.All(Enumerable.Range(0, 31), fragment =>
            Assert.True(flags[5 + fragment, 4 + hops.Column(frame.Truth, fragment)])
        );
        int neighbours = Enumerable
            .Range(0, 31)
            .Sum(fragment =>
                new[] { -2, -1, 1, 2 }.Count(step => flags[5 + fragment, 4 + hops.Column(frame.Truth, fragment) + step])
            );
        Assert.InRange(neighbours, 0, 4);
        Assert.InRange(flags.Occupancy, 0, 0.015);
    }

    private static FlagDetector Detector(IIqSource source) =>
        new(new Baseband(source, new ChannelPlacement(DataRate.DR8, 4), 4));

    private static (List<Transmission>, List<RecoveredFrame>) Recover(
        AirTraffic traffic,
        double sampleRate,
        double offset,
        double snr
    )
    {
        var random = new Random(1);
        List<Transmission> sent = traffic.Draw(random);
        ChannelPlacement placement = new ChannelPlacement(traffic.Rate, ChannelPlacement.DopplerGuard, offset).Within(
            sampleRate,
            "test"
        );
        List<RecoveredFrame> found = [];
        new Recovery(
            new IqSynthesiser(traffic, sent, sampleRate, snr, random) { ChannelOffset = offset },
            placement,
            Recovery.Settings(placement, 300)
        ).Run(found.Add);
        return (sent, found);
    }

    private sealed class Altered(IIqSource source, double sampleRate, Func<long, float, float> change) : IIqSource
    {
        private long _position;

        public double SampleRate => sampleRate;

        public int Read(Span<float> i, Span<float> q)
        {
            int count = source.Read(i, q);
            for (int index = 0; index < count; index++, _position++)
                (i[index], q[index]) = (change(_position, i[index]), change(_position, q[index]));
            return count;
        }
    }
}
