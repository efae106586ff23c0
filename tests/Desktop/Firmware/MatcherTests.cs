using CsCheck;
using OnboardDecoder.Benchmarks;

namespace OnboardDecoder.Tests;

public class MatcherTests
{
    private static readonly DataRate[] RealRates = [.. Enum.GetValues<DataRate>().Where(rate => rate.IsReal())];

    [Fact]
    public void EqualsAlgorithm1OnRealSequences() =>
        Property.ForAll(
            Gen.Select(
                Gen.OneOfConst(RealRates),
                Gen.Int[1, 36],
                Gen.Int[1, 8],
                Gen.Double[0, 0.95],
                Gen.Int[0, 70],
                Gen.Int
            ),
            80,
            test =>
            {
                var (rate, fragments, depth, load, extraSlots, seed) = test;
                var settings = new DecoderSettings
                {
                    DataRate = rate,
                    Fragments = fragments,
                    Depth = depth,
                };

                // Short frames under load match nearly everywhere, which tests nothing more and takes long.
                AssertEqualsAlgorithm1(
                    SlottedTraffic.AtOccupancy(
                        new Random(seed),
                        settings,
                        fragments + extraSlots,
                        Math.Min(load, Math.Pow(0.02, 1.0 / fragments))
                    )
                );
            }
        );

    [Fact]
    public void EqualsAlgorithm1OnCustomTables() =>
        Property.ForAll(
            Gen.Select(
                Gen.Int[1, 512],
                Gen.Int[3, 128],
                Gen.Int[8, 256],
                Gen.Int[1, 8],
                Gen.Double[0, 0.995],
                Gen.Int[0, 300],
                Gen.Int
            ),
            100,
            test =>
            {
                var (sequences, fragments, columns, depth, load, extraSlots, seed) = test;
                var random = new Random(seed);
                DecoderSettings settings = SlottedTraffic.RandomTable(random, fragments, sequences, columns);
                settings.Depth = depth;
                AssertEqualsAlgorithm1(SlottedTraffic.AtOccupancy(random, settings, fragments + extraSlots, load));
            }
        );

    [Fact]
    public void AnySingleFreeCellRulesAFrameOut()
    {
        foreach (int fragments in new[] { 1, 5, 6, 9, 10, 16, 17, 23, 24, 30, 31, 36, 37, 128 })
        {
            DecoderSettings settings = SlottedTraffic.RandomTable(new Random(fragments), fragments, 3);
            for (int hole = 0; hole < fragments; hole++)
            {
                Pass pass = SlottedTraffic.Generate(new Random(hole), settings, fragments, 1);
                Assert.Equal(pass.Truth, Replay.Decode(settings, pass.Matrix));
                pass.Matrix[hole, settings.CustomHops[pass.Truth[0].Sequence][hole]] = false;
                Assert.Empty(Replay.Decode(settings, pass.Matrix));
            }
        }
    }

    [Theory]
    [InlineData(9)]
    [InlineData(10)]
    [InlineData(21)]
    public void AFullMatrixGivesEveryFrameThatLiesInsideIt(int slots)
    {
        var matrix = new FlagMatrix(slots, 280);
        for (int cell = 0; cell < slots * 280; cell++)
            matrix[cell / 280, cell % 280] = true;
        Assert.Equal(
            (slots - 9) * 384 * 8,
            Replay.Decode(new DecoderSettings { Fragments = 10 }, matrix).Distinct().Count()
        );
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(3, 2)]
    [InlineData(8, 7)]
    public void TheDepthSetsTheAddedLatency(int depth, int worst)
    {
        Pass pass = SlottedTraffic.AtOccupancy(
            new Random(1),
            new DecoderSettings { Fragments = 12, Depth = depth },
            100,
            0.3
        );
        Assert.Equal(worst, pass.Batches().Max(batch => batch.Frames.Max(frame => batch.Slot - (frame.Slot + 11))));
    }

    [Fact]
    public void SevenChannelsOfUnequalLengthKeepTheirFramesApart()
    {
        var settings = new DecoderSettings { Fragments = 12 };
        Pass[] passes =
        [
            .. Enumerable
                .Range(0, 7)
                .Select(channel => SlottedTraffic.AtOccupancy(new Random(channel), settings, 40 + 5 * channel, 0.3)),
        ];
        List<Frame> found = [];
        new Replay(settings).Run([.. passes.Select(pass => pass.Matrix.Reader())], found.Add);
        Assert.Equal(
            passes
                .SelectMany(
                    (pass, channel) => new PlainSearch(pass).Run(true).Select(frame => frame with { Channel = channel })
                )
                .Order(),
            found
        );
    }

    [Theory]
    [InlineData(DataRate.DR8, 0, new[] { 160, 8, 72, 104, 120, 128, 152, 168 })]
    [InlineData(DataRate.DR9, 2, new[] { 144, 272, 56, 88, 120, 112, 136, 184 })]
    [InlineData(DataRate.DR10, 1, new[] { 512, 80, 208, 272, 304, 320, 336, 520 })]
    [InlineData(DataRate.DR5, 2, new[] { 936, 1300, 3016, 572, 2444, 1820, 1716, 104 })]
    [InlineData(DataRate.DR8, 70, new[] { 8, 32, 272, 40, 112, 200, 224, 64 })]
    [InlineData(DataRate.DR8, 140, new[] { 224, 88, 64, 248, 272, 112, 184, 8 })]
    [InlineData(DataRate.DR8, 200, new[] { 0, 176, 112, 264, 232, 240, 80, 272 })]
    [InlineData(DataRate.DR8, 260, new[] { 256, 40, 104, 88, 96, 168, 136, 152 })]
    [InlineData(DataRate.DR8, 383, new[] { 136, 96, 144, 72, 184, 24, 176, 240 })]
    [InlineData(DataRate.DR11, 130, new[] { 464, 640, 592, 672, 384, 560, 664, 184 })]
    [InlineData(DataRate.DR11, 300, new[] { 224, 288, 304, 504, 128, 328, 560, 264 })]
    [InlineData(DataRate.DR11, 511, new[] { 192, 448, 568, 176, 440, 672, 344, 64 })]
    [InlineData(DataRate.DR6, 383, new[] { 2132, 1768, 1300, 2912, 1144, 52, 2288, 832 })]
    public void HopsAreThoseOfSemtechsDriver(DataRate rate, int sequence, int[] headersThenFragments)
    {
        var hops = new HopMap(new DecoderSettings { DataRate = rate });
        Assert.Equal(headersThenFragments, Enumerable.Range(-3, 8).Select(fragment => hops.Column(sequence, fragment)));
    }

    private static void AssertEqualsAlgorithm1(Pass pass)
    {
        var plain = new PlainSearch(pass);
        List<Frame> expected = plain.Run(earlyExit: false);
        Assert.True(expected.SequenceEqual(plain.Run(earlyExit: true)));
        Assert.True(expected.SequenceEqual(Replay.Decode(pass.Settings, pass.Matrix)));
        Assert.Empty(pass.Truth.Except(expected));
    }
}
