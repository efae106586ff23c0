using OnboardDecoder.Signals;

namespace OnboardDecoder.Tests;

/// <summary>All that a radio can send, which is more than LoRaWAN uses.</summary>
public class EveryFormatTests
{
    [Theory]
    [InlineData(CodeRate.FiveSixths, 1, 102, "1c67", "3d56cd98934b03de654d9272ccce45f9e886191780")]
    [InlineData(
        CodeRate.OneHalf,
        4,
        206,
        "0cea",
        "3ba2bd9b9a4b03de6541b101cf06ce64eb44c692c0f79950e40053f0a39a3ad171a0b03de6547c2115b428ee4af67e68"
            + "2c0f7995178c476e1b17cd2e28e255c9c6f206"
    )]
    [InlineData(
        CodeRate.TwoThirds,
        3,
        217,
        "6a50bf",
        "2fa6bc87cfcb03de6560893ddb0d0be5af20f3e2c0f7995936cb73e342da7ac0b4f8b03de6566fa2d4f4940f61acd69f0c1709a6"
    )]
    [InlineData(
        CodeRate.OneThird,
        2,
        46,
        "fd0ac8",
        "0b63de9c4acb03de656acf5c59490254b38532b2c0f7995a3b973663512aab4bdf42c4ef79faadf5061d2863de2840"
    )]
    public void EachCodeRateAndHeaderCountGivesTheBitsOfSemtechsDriver(
        CodeRate codeRate,
        int headers,
        int sequence,
        string payload,
        string hex
    )
    {
        List<SentHop> hops = FrameEncoder.Hops(
            DataRate.DR8,
            sequence,
            codeRate,
            headers,
            Convert.FromHexString(payload)
        );
        bool[] expected = CodingSteps.Bits(Convert.FromHexString(hex));
        bool[] bits = [.. hops.SelectMany(hop => hop.Bits)];
        Assert.InRange(expected.Length - bits.Length, 0, 7);
        Assert.Equal(expected[..bits.Length], bits);
    }

    [Theory]
    [InlineData(CodeRate.FiveSixths, new[] { 189, 178, 167, 155 })]
    [InlineData(CodeRate.TwoThirds, new[] { 151, 142, 133, 123 })]
    [InlineData(CodeRate.OneHalf, new[] { 112, 105, 99, 92 })]
    [InlineData(CodeRate.OneThird, new[] { 74, 69, 65, 60 })]
    public void TheLongestPayloadsAreThoseOfSemtechsDriver(CodeRate codeRate, int[] mostBytes)
    {
        Assert.Equal(mostBytes, Enumerable.Range(1, 4).Select(headers => FrameLimits.MostBytes(codeRate, headers)));
        Assert.InRange(PayloadCode.Fragments(codeRate, mostBytes[0]), 38, FrameLimits.MostFragments);
    }

    [Fact]
    public void TheShortestAndTheLongestFrameOfEveryFormatComeWithTheirHeader()
    {
        var random = new Random(1);
        Transmission Frame(CodeRate codeRate, int headers, int bytes) =>
            new(
                DataRate.DR8,
                Start: 10 + 30 * random.NextDouble(),
                Sequence: random.Next(384),
                Offset: 60 * random.NextDouble() - 30,
                Drift: -300 * random.NextDouble(),
                Power: 1,
                Scene.Payload(bytes, random.Next())
            )
            {
                CodeRate = codeRate,
                Headers = headers,
            };

        IEnumerable<Transmission> sent =
            from codeRate in CodeRates.All
            from headers in Enumerable.Range(1, 4)
            from bytes in new[] { 1, FrameLimits.MostBytes(codeRate, headers) }
            select Frame(codeRate, headers, bytes);
        var scene = new Scene(82, [.. sent.OrderBy(frame => frame.Start)]) { HasRealHops = true };

        List<RecoveredFrame> found = scene.AssertAllRight(scene.Recover());
        Assert.Equal(32, found.Count(frame => frame.HasHeader));
    }

    [Theory]
    [InlineData(CodeRate.OneThird, 3, 8, false)]
    [InlineData(CodeRate.OneThird, 3, 64, false)]
    [InlineData(CodeRate.TwoThirds, 2, 8, false)]
    [InlineData(CodeRate.TwoThirds, 2, 142, false)]
    [InlineData(CodeRate.OneHalf, 3, 20, true)]
    [InlineData(CodeRate.FiveSixths, 2, 40, true)]
    [InlineData(CodeRate.FiveSixths, 1, 189, true)]
    public void AFrameWhoseHeadersAreJammedComesWithoutThem(CodeRate codeRate, int headers, int bytes, bool needsOption)
    {
        var frame = new Transmission(DataRate.DR8, 10.4, 77, 11.3, -120, 1, Scene.Payload(bytes))
        {
            CodeRate = codeRate,
            Headers = headers,
        };
        var scene = new Scene(54, [frame]);
        Mixture recording = Mixture.Of(scene.Recording());
        Jammer.Cover(recording, frame);

        Assert.Equal(needsOption ? 0 : 1, Scene.Recover(recording).Count);
        List<RecoveredFrame> found = Scene.Recover(recording.Rewound(), codeRates: CodeRates.All);
        Assert.False(Assert.Single(scene.AssertAllRight(found)).HasHeader);
    }

    [Fact]
    public void RealHopsHaveALeadInAndAGapInsideTheirPeriod()
    {
        var frame = new Transmission(DataRate.DR8, 10, 5, 0, 0, 1, Scene.Payload(12));
        Mixture recording = Mixture.Of(new Scene(20, [frame]) { SnrDb = 80, HasRealHops = true }.Recording());
        bool IsOn(int sample) => Math.Abs(recording.I[sample]) + Math.Abs(recording.Q[sample]) > 0.05;

        double[] edgesMs =
        [
            .. from sample in Enumerable.Range(1, recording.I.Length - 1)
            where IsOn(sample) != IsOn(sample - 1)
            select sample / Scene.SampleRate * 1000,
        ];
        Assert.Equal(2 * (3 + frame.Fragments), edgesMs.Length);
        Assert.Equal(233.472 + 7, edgesMs[1] - edgesMs[0], 0.5);
        Assert.Equal(0.316, edgesMs[2] - edgesMs[1], 0.01);
        Assert.Equal(233.472, edgesMs[4] - edgesMs[2], 0.01);
        Assert.Equal(102.4, edgesMs[8] - edgesMs[6], 0.01);
    }
}
