using OnboardDecoder.Signals;

namespace OnboardDecoder.Tests;

/// <summary>Some frames on the air, and the receiver that hears them.</summary>
internal sealed record Scene(int Slots, IReadOnlyList<Transmission> Sent)
{
    public const double SampleRate = 250_000;

    public static readonly ChannelPlacement Placement = new(DataRate.DR8, ChannelPlacement.DopplerGuard);

    public double SnrDb { get; init; } = 15;

    public bool HasRealHops { get; init; }

    public bool OmitsHeaders { get; init; }

    public Reception Reception { get; init; } = Reception.Cancellation;

    public IReadOnlyList<CodeRate> CodeRates { get; init; }

    public static Scene Of(AirTraffic traffic) => new(traffic.Slots, traffic.Draw(new Random(1)));

    public static byte[] Payload(int bytes, int seed = 1)
    {
        byte[] payload = new byte[bytes];
        new Random(seed).NextBytes(payload);
        return payload;
    }

    public static List<RecoveredFrame> Recover(
        IIqSource recording,
        Reception reception = Reception.Cancellation,
        IReadOnlyList<CodeRate> codeRates = null
    )
    {
        DecoderSettings settings = Recovery.Settings(Placement, maxDrift: 300);
        settings.HearsBothRates = true;
        List<RecoveredFrame> found = [];
        new Recovery(recording, Placement, settings) { Reception = reception, HeaderlessCodeRates = codeRates }.Run(
            found.Add
        );
        return found;
    }

    public IqSynthesiser Recording(int seed = 1) =>
        new(new AirTraffic(DataRate.DR8, Slots, Sent.Count), Sent, SampleRate, SnrDb, new Random(seed))
        {
            HasRealHops = HasRealHops,
            OmitsHeaders = OmitsHeaders,
        };

    public List<RecoveredFrame> Recover() => Recover(Recording(), Reception, CodeRates);

    /// <summary>Asserts that all that was found was sent, once, under its own name and in order of time.</summary>
    public List<RecoveredFrame> AssertAllRight(List<RecoveredFrame> found)
    {
        Assert.All(found, frame =>
        {
            Transmission original = Assert.Single(Sent, other => other.Payload.SequenceEqual(frame.Payload));
            Assert.Equal((original.Sequence, original.CodeRate), (frame.Place.Sequence, frame.CodeRate));
            Assert.Equal(original.Start * Units.SlotSeconds, frame.Seconds, 0.001);
            Assert.Equal(original.Offset * Units.ColumnHertz, frame.Place.Hertz, 15.0);
        });
        Assert.Distinct(found.Select(frame => Convert.ToHexString(frame.Payload)));
        Assert.Equal(found.Select(frame => frame.Seconds).Order(), found.Select(frame => frame.Seconds));
        return found;
    }
}
