using OnboardDecoder.Signals;

namespace OnboardDecoder.Tests;

/// <summary>The receiver with no channel named.</summary>
public sealed class AnyChannelTests
{
    private const uint UnknownSyncWord = 0x1ACFFC1D;

    [Fact]
    public void EveryLayoutIsHeardInOneRun()
    {
        // Frames that do not hop share a sequence, so that their channels' spacing keeps them apart.
        Transmission[] sent =
        [
            .. Layout.All.Select(
                (layout, index) =>
                    FrameOf(
                        new RadioSetting(layout, index % 2 == 0 ? SyncWords.LoRaWan : SyncWords.RadioLib, 3000 * index)
                    ) with
                    {
                        Start = 6 + 0.4 * index,
                        Sequence = layout.IsHopping ? 11 * index : 5,
                        Drift = 250 - 17 * index,
                        Payload = Scene.Payload(8, index),
                    }
            ),
        ];

        (List<RecoveredFrame> found, _) = Recover(Record(sent, slots: 24, sampleRate: 2_000_000));

        Assert.Equal(sent.Select(frame => frame.Payload), found.Select(frame => frame.Payload));
        foreach ((Transmission original, RecoveredFrame frame) in sent.Zip(found))
        {
            Assert.Equal((original.Layout, original.SyncWord), (frame.Place.Layout, frame.SyncWord));
            Assert.Equal(original.ChannelHertz, frame.Place.Hertz, 15.0);
        }
    }

    [Fact]
    public void AFrameIsUncoveredByCancellingOneOfAnotherWidth()
    {
        Layout narrow = Layout.OfKilohertz(39, isHopping: false);
        Layout wide = Layout.OfKilohertz(86, isHopping: false);
        double ontoTheOther = narrow.HopHertz(5, 0) - wide.HopHertz(5, 0) + 60;
        Transmission strong = FrameOf(new RadioSetting(narrow, SyncWords.RadioLib)) with { Power = 20 };
        Transmission weak = FrameOf(new RadioSetting(wide, ChannelHertz: ontoTheOther)) with
        {
            Start = strong.Start + 0.3,
            Payload = Scene.Payload(8, seed: 2),
        };

        Assert.Single(Recover(Record([strong, weak]), Reception.Headerless).Found);
        Assert.Equal(
            [strong.Payload, weak.Payload],
            Recover(Record([strong, weak])).Found.Select(frame => frame.Payload)
        );
    }

    [Fact]
    public void AHeardChannelIsSearchedForFramesWithoutAHeaderThatCameEarlier()
    {
        var radio = new RadioSetting(Layout.Of(DataRate.DR8), ChannelHertz: 45_000);
        Transmission unannounced = FrameOf(radio with { SyncWord = UnknownSyncWord }) with
        {
            Payload = Scene.Payload(20),
        };
        Transmission announced = FrameOf(radio) with { Start = 70, Sequence = 99 };

        (List<RecoveredFrame> found, Recovery recovery) = Recover(Record([unannounced, announced], slots: 80));

        Assert.Equal([false, true], found.Select(frame => frame.HasHeader));
        Assert.Equal(unannounced.Payload, found[0].Payload);
        Assert.Equal(45_000, Assert.Single(recovery.Channels).MiddleHertz, 15.0);
    }

    [Fact]
    public void AFrameIsPlacedWhereItIsStrongestAndNotAtItsSpurs()
    {
        Transmission At(double hertz, double power) =>
            FrameOf(new RadioSetting(Layout.OfKilohertz(39), ChannelHertz: hertz)) with
            {
                Power = power,
            };

        (List<RecoveredFrame> found, Recovery recovery) = Recover(Record([At(-60_000, 1), At(0, 100), At(60_000, 1)]));

        Assert.Equal(0, Assert.Single(found).Place.Hertz, 15.0);
        Assert.Single(recovery.Channels);
        Assert.Empty(recovery.Lost.Counts);
    }

    [Fact]
    public void DroppedSamplesAreToldFromACutRecording()
    {
        var radio = new RadioSetting(Layout.Of(DataRate.DR8));
        Transmission torn = FrameOf(radio) with { Payload = Scene.Payload(30) };
        Transmission whole = FrameOf(radio) with { Start = 25, Sequence = 6 };
        Transmission cut = torn with { Start = 36, Sequence = 7 };
        Mixture recording = Mixture.Of(Record([torn, whole, cut], slots: 40));
        int gapAt = (int)((torn.Start + 2) * Units.SlotSeconds * recording.SampleRate);
        const int Dropped = 13_750;
        recording.I.AsSpan(gapAt + Dropped).CopyTo(recording.I.AsSpan(gapAt));
        recording.Q.AsSpan(gapAt + Dropped).CopyTo(recording.Q.AsSpan(gapAt));

        (List<RecoveredFrame> found, Recovery recovery) = Recover(recording);

        Assert.Equal(whole.Payload, Assert.Single(found).Payload);
        Assert.Equal(
            [new(LossCause.CutOff, 1), new KeyValuePair<LossCause, int>(LossCause.Displaced, 1)],
            recovery.Lost.Counts.ToArray()
        );
    }

    [Fact]
    public void EachDoublingOfTheSearchCostsABit()
    {
        SyncWord[] one = [new(SyncWords.LoRaWan)];
        SyncWord[] two = [.. one, new(SyncWords.RadioLib)];
        var channel = new SubbandPlan(Scene.Placement);

        Assert.Equal(0, new HeaderScope(Layout.Of(DataRate.DR8), one, 0).ExtraMargin(channel));
        Assert.Equal(4, new HeaderScope(null, two, 0).ExtraMargin(new SubbandPlan(8 * channel.Columns)));
    }

    private static Transmission FrameOf(RadioSetting radio) =>
        new(DataRate.DR9, Start: 8, Sequence: 5, Offset: 0, Drift: 0, Power: 1, Scene.Payload(8)) { Radio = radio };

    private static IqSynthesiser Record(Transmission[] sent, int slots = 16, double sampleRate = Scene.SampleRate) =>
        new(new AirTraffic(DataRate.DR8, slots, sent.Length), sent, sampleRate, snrDb: 15, new Random(1));

    private static (List<RecoveredFrame> Found, Recovery Recovery) Recover(
        IIqSource recording,
        Reception reception = Reception.Cancellation
    )
    {
        Band band = Band.Whole(recording.SampleRate, swapIq: false, "test");
        var recovery = new Recovery(recording, band, Recovery.Settings(Scene.Placement, maxDrift: 300))
        {
            HearsAnyChannel = true,
            Reception = reception,
        };
        List<RecoveredFrame> found = [];
        recovery.Run(found.Add);
        return (found, recovery);
    }
}
