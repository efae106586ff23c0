using CsCheck;
using OnboardDecoder.Benchmarks;

namespace OnboardDecoder.Tests;

public class PruneTests
{
    [Fact]
    public void EqualsThePlainRuleAndKeepsItsPromises() =>
        Property.ForAll(
            Gen.Select(
                Gen.OneOfConst(DataRate.Custom, DataRate.DR8, DataRate.DR9, DataRate.DR6),
                Gen.Int[4, 20],
                Gen.Int[1, 8],
                Gen.Double[0.1, 1],
                Gen.Int[0, 90],
                Gen.Int
            ),
            40,
            test =>
            {
                var (rate, fragments, depth, load, extraSlots, seed) = test;
                var random = new Random(seed);
                DecoderSettings settings =
                    rate == DataRate.Custom
                        ? SlottedTraffic.RandomTable(random, fragments)
                        : new DecoderSettings { DataRate = rate, Fragments = fragments };
                settings.Depth = depth;
                Pass pass = SlottedTraffic.AtOccupancy(
                    random,
                    settings,
                    fragments + extraSlots,
                    load * Math.Pow(0.01, 1.0 / fragments)
                );
                List<Frame> candidates = [.. pass.Batches().SelectMany(batch => batch.Frames)];
                List<Detections> batches = pass.Pruned().Batches();
                List<Frame> kept = [.. batches.SelectMany(batch => batch.Frames)];

                var hops = new HopMap(settings);
                IEnumerable<(long, int)> Cells(Frame frame) =>
                    Enumerable.Range(0, fragments).Select(k => (frame.Slot + k, hops.Column(frame, k)));
                Dictionary<(long, int), int> byAll = candidates.SelectMany(Cells).CountBy(cell => cell).ToDictionary();
                Assert.Equal(
                    PlainRule(candidates, Cells, fragments).Order(),
                    kept.Select(frame => (frame.Unrated, (int)frame.Clean)).Order()
                );
                Assert.Equal(byAll.Count, kept.SelectMany(Cells).Distinct().Count());
                Assert.All(kept, frame => Assert.Equal(Cells(frame).Any(cell => byAll[cell] == 1), frame.Certain));
                Assert.Empty(
                    kept.Where(frame => frame.Certain == true).Select(frame => frame.Unrated).Except(pass.Truth)
                );
                Assert.All(kept, frame =>
                    Assert.Equal(
                        rate == DataRate.Custom
                            ? null
                            : frame.Clean >= fragments * (rate == DataRate.DR8 ? 1 : 2) / 3.0,
                        frame.Decodable
                    )
                );
                Assert.All(batches, batch =>
                    Assert.All(batch.Frames, frame =>
                        Assert.Equal(2 * fragments + settings.BatchDepth - 3, batch.Slot - (frame.Slot + fragments - 1))
                    )
                );
            }
        );

    [Theory]
    [InlineData(2500, 10, 0.95)]
    [InlineData(1800, 30, 0.89)]
    public void ReachesItsF1(int frames, int fragments, double f1) =>
        Assert.InRange(
            Enumerable
                .Range(1, 5)
                .Select(seed => StandardPasses.Paper(frames, fragments, seed).Pruned())
                .Average(pass => Score.Of(Replay.Decode(pass.Settings, pass.Matrix), pass.Truth).F1),
            f1,
            1
        );

    [Fact]
    public void AFullTableForwardsCandidatesUnprunedAndCountsThem()
    {
        Pass pass = StandardPasses.Paper(2500, 10);
        List<Frame> candidates = new PlainSearch(pass).Run(true);
        var board = new FaultyBoard(pass.Pruned().Settings, new MemoryPlan { Candidates = 60 });
        for (int slot = 0; slot < 1000 + pass.Settings.Delay; slot++)
            board.Slot(pass.RowOrBlank(slot));
        Assert.InRange(board[Counter.CandidatesUnpruned], 100, candidates.Count - 100);
        Assert.Equal(board[Counter.CandidatesUnpruned], board.Frames.Count(frame => frame.Clean == null));
        Assert.Equal(candidates.Count, board.Frames.Count + board[Counter.CandidatesPruned]);
    }

    [Fact]
    public void NoFalseFrameIsCalledCertainBesideLostSlots()
    {
        Pass pass = StandardPasses.Paper(2800, 10).Pruned();
        var board = new FaultyBoard(pass.Settings);
        for (int slot = 0; slot < 1000 + pass.Settings.Delay; slot++)
        {
            if (slot % 50 == 25)
                board.Rig.Concentrator.SlotCounter++;
            else
                board.Slot(pass.RowOrBlank(slot));
        }

        List<Frame> certain = [.. board.Frames.Where(frame => frame.Certain == true).Select(frame => frame.Unrated)];
        Assert.InRange(certain.Count, 500, 2800);
        Assert.Empty(certain.Except(pass.Truth));
    }

    [Fact]
    public void ASaturatedMatrixLosesNothingOnTheLink()
    {
        Pass pass = StandardPasses.Paper(3300, 90).Pruned();
        int arrived = 0;
        Housekeeping health = new Replay(pass.Settings).Run([pass.Matrix.Reader()], _ => arrived++);
        Assert.Equal(
            (arrived, 0u, 0u),
            ((int)health[Counter.Detections], health[Counter.PacketsDropped], health[Counter.DecoderFaults])
        );
    }

    /// <summary>
    /// The two looks, with every candidate known from the start. Within a slot, the first goes from the latest found.
    /// </summary>
    private static IEnumerable<(Frame, int)> PlainRule(
        List<Frame> candidates,
        Func<Frame, IEnumerable<(long, int)>> cells,
        int fragments
    )
    {
        Dictionary<(long, int), int> cover = candidates.SelectMany(cells).CountBy(cell => cell).ToDictionary();
        ILookup<long, Frame> bySlot = candidates.ToLookup(frame => frame.Slot);
        HashSet<Frame> dropped = [];
        void Drop(Frame frame)
        {
            dropped.Add(frame);
            cells(frame).ToList().ForEach(cell => cover[cell]--);
        }

        for (long slot = 0; slot < 200; slot++)
        {
            foreach (
                Frame frame in bySlot[slot]
                    .Reverse()
                    .Where(frame =>
                        cells(frame).All(cell => cover[cell] > 1) && cells(frame).Count(cell => cover[cell] == 2) <= 1
                    )
            )
            {
                Drop(frame);
            }

            foreach (Frame frame in bySlot[slot - (fragments - 1)].Where(frame => !dropped.Contains(frame)))
            {
                int clean = cells(frame).Count(cell => cover[cell] == 1);
                if (clean == 0)
                    Drop(frame);
                else
                    yield return (frame, clean);
            }
        }
    }
}
