using CsCheck;
using OnboardDecoder.Solvers;

namespace OnboardDecoder.Tests;

public class MissToleranceTests
{
    [Fact]
    public void EqualsCountingTheFreeCellsOfEachFrameInsideTheMatrix() =>
        Property.ForAll(
            Gen.Select(
                Gen.Bool,
                Gen.Int[2, 36],
                Gen.Int[1, 50],
                Gen.Int[1, 8],
                Gen.Double[0.1, 0.5],
                Gen.Int[0, 30],
                Gen.Int
            ),
            40,
            test =>
            {
                var (real, fragments, percent, depth, load, extraSlots, seed) = test;
                var random = new Random(seed);
                DecoderSettings settings = real
                    ? new DecoderSettings { Fragments = fragments }
                    : SlottedTraffic.RandomTable(random, fragments);
                (settings.MissPercent, settings.Depth) = (percent, depth);
                FlagMatrix matrix = SlottedTraffic.AtOccupancy(random, settings, fragments + extraSlots, load).Matrix;
                new ModelDetector { MissRate = 0.1 }.Spoil(matrix, random);
                var hops = new HopMap(settings);
                IEnumerable<Frame> expected =
                    from slot in Enumerable.Range(0, extraSlots + 1)
                    from sequence in Enumerable.Range(0, hops.Sequences)
                    from grid in Enumerable.Range(0, hops.Grids)
                    where
                        100
                            * Enumerable
                                .Range(0, fragments)
                                .Count(k => !matrix[slot + k, hops.Column(sequence, k) + grid])
                        <= percent * fragments
                    select new Frame(slot, sequence, grid, fragments);
                Assert.True(expected.SequenceEqual(Replay.Decode(settings, matrix)));
            }
        );

    [Fact]
    public void EveryMethodHonoursIt()
    {
        var random = new Random(1);
        Pass pass = SlottedTraffic.AtOccupancy(random, SlottedTraffic.RandomTable(random, 30), 300, 0.6);
        new ModelDetector().Spoil(pass.Matrix, random);
        double F1(IEnumerable<Frame> frames) => Score.Of(frames, pass.Truth).F1;
        Assert.InRange(F1(Replay.Decode(pass.Settings, pass.Matrix)), 0.5, 0.8);

        pass.Settings.MissPercent = 10;
        List<Frame> greedy = Replay.Decode(pass.Settings, pass.Matrix),
            cover = new CoverSolver(pass.Settings, pass.Matrix).Solve();
        Assert.Equal(greedy, IntegerProgram.Solve(pass.Settings, pass.Matrix));
        List<Frame> pruned = Replay.Decode(pass.Pruned().Settings, pass.Matrix);
        Assert.InRange(F1(pruned), F1(greedy) + 0.02, 1);
        Assert.InRange(F1(cover), 0.97, 1);
        Assert.All(pruned.Concat(cover), frame => Assert.Null(frame.Certain));
    }
}
