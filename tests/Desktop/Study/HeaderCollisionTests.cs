namespace OnboardDecoder.Tests;

public class HeaderCollisionTests
{
    private static readonly HopMap Hops = new(new DecoderSettings());

    [Fact]
    public void NoTrafficHasNoHeaderlessFrames() => Assert.Empty(HeaderCollisions.Headerless([]));

    [Fact]
    public void TheThirdHeaderSavesASlowFrameFromAFastTwin()
    {
        var slow = new Transmission(DataRate.DR8, Start: 10, Sequence: 5, Offset: 0, Drift: 0, Power: 1, new byte[12]);
        Transmission fast = slow with { Rate = DataRate.DR9 };

        Assert.Equal([fast], HeaderCollisions.Headerless([slow, fast]));
    }

    [Fact]
    public void TheSearchAgreesWithComparingEveryPairOfHops()
    {
        IReadOnlyList<Transmission> sent = StandardPasses.Orbit(framesPerSlot: 3, bothRates: true, slots: 80).Sent;
        Transmission[] expected = [.. sent.Where(frame => !HasCleanHeader(frame, sent))];

        Assert.InRange(expected.Length, 20, sent.Count - 20);
        Assert.Equal(expected, HeaderCollisions.Headerless(sent));
    }

    private static bool HasCleanHeader(Transmission frame, IReadOnlyList<Transmission> sent)
    {
        Burst[] others = [.. sent.Where(other => other != frame).SelectMany(Bursts)];
        return Bursts(frame).Take(frame.Rate.Headers()).Any(header => !others.Any(header.Meets));
    }

    private static IEnumerable<Burst> Bursts(Transmission frame) =>
        from part in frame.Hops()
        let fromSlot = (double)part.FirstBit / Units.FragmentBits
        let toSlot = fromSlot + (double)part.Bits / Units.FragmentBits
        let column = Hops.Column(frame.Sequence, part.Hop) + frame.OffsetAt(part.Hop, (fromSlot + toSlot) / 2)
        select new Burst(frame.Start + fromSlot, frame.Start + toSlot, column);

    private sealed record Burst(double From, double To, double Column)
    {
        public bool Meets(Burst other) => From < other.To && other.From < To && Math.Abs(Column - other.Column) < 1;
    }
}
