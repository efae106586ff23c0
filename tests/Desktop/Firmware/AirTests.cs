using CsCheck;
using OnboardDecoder.Benchmarks;

namespace OnboardDecoder.Tests;

public class AirTests
{
    private const int HeaderSlots = 8;

    [Theory]
    [InlineData(DataRate.DR8, 150, 0, 0.98)]
    [InlineData(DataRate.DR8, 500, 0, 0.98)]
    [InlineData(DataRate.DR9, 300, 0, 0.97)]
    [InlineData(DataRate.DR10, 700, 0, 0.98)]
    [InlineData(DataRate.DR11, 700, 0, 0.97)]
    [InlineData(DataRate.DR5, 2000, 0, 0.98)]
    [InlineData(DataRate.DR6, 2000, 0, 0.97)]
    [InlineData(DataRate.DR7, 500, 300, 0.98)]
    [InlineData(DataRate.DR8, 250, 300, 0.98)]
    [InlineData(DataRate.DR11, 300, 600, 0.95)]
    public void FindsFramesOfAnyStartLengthAndFrequency(DataRate rate, int frames, int drift, double f1)
    {
        Pass pass = StandardPasses.Air(rate, frames, drift, drift == 0 ? 1700 : 20_000);
        Score score = Score.Of(Replay.Decode(pass.Settings, pass.Matrix), pass.Truth, 1);
        Assert.InRange(score.F1, f1, 1);
        Assert.InRange(score.CloseLengthShare, 0.88, 1);
    }

    [Fact]
    public void AFrameAloneIsReportedOnceWhateverItsTimingAndTheDepth() =>
        Property.ForAll(
            Gen.Select(
                Gen.OneOfConst(DataRate.DR8, DataRate.DR9, DataRate.DR10, DataRate.DR6),
                Gen.Int[1, 8],
                Gen.Int[0, 30_000],
                Gen.Int
            ),
            150,
            test =>
            {
                var (rate, depth, offset, seed) = test;
                Pass pass = new ModelDetector { MissRate = 0, FalseRate = 0 }.Observe(
                    new AirTraffic(rate, 50, 1) { MaxOffsetHertz = offset },
                    new Random(seed)
                );
                pass.Settings.Depth = depth;
                Frame found = Assert.Single(Replay.Decode(pass.Settings, pass.Matrix));

                // Another sequence at another offset may have the same cells as a short frame, and nothing tells the
                // two apart.
                var hops = new HopMap(pass.Settings);
                Frame sent = pass.Truth[0];
                Assert.InRange(found.Slot - sent.Slot, -1, 1);
                Assert.InRange(found.Fragments - sent.Fragments, -2, 2);
                Assert.All(
                    Enumerable.Range(-rate.Headers(), rate.Headers() + Math.Min(found.Fragments, sent.Fragments - 1)),
                    hop => Assert.InRange(hops.Column(found, hop) - hops.Column(sent, hop), -1, 1)
                );
            }
        );

    [Fact]
    public void AFrameOnFrequencyHasItsGridAsItsOffset()
    {
        Pass pass = new ModelDetector().Observe(
            new AirTraffic(DataRate.DR8, 300, 100) { MaxOffsetHertz = 0 },
            new Random(1)
        );
        Assert.All(Pairs(pass), pair => Assert.Equal(pair.Sent.Offset, pair.Found.Offset));
        Assert.InRange(Pairs(pass).Count(pair => pair.Sent.Slot == pair.Found.Slot), 80, 100);
    }

    [Fact]
    public void AFrameIsFoundIfItMissesNoMoreCellsThanTheSettingsAllow() =>
        Property.ForAll(
            Gen.Select(
                Gen.OneOfConst(DataRate.DR8, DataRate.DR9),
                Gen.Int[0, 383],
                Gen.Int[-4, 11],
                Gen.Int[0, 7],
                Gen.Int[0, 7],
                Gen.OneOfConst(0, 15, 25, 50)
            ),
            200,
            test =>
            {
                var (rate, sequence, offset, hole, otherHole, percent) = test;
                DecoderSettings settings = DecoderSettings.ForAir(rate);
                (settings.IgnoreHeaders, settings.MissPercent) = (true, percent);
                var matrix = new FlagMatrix(40, settings.Columns);
                for (int fragment = 0; fragment < 30; fragment++)
                {
                    matrix[5 + fragment, 4 + new HopMap(settings).Column(sequence, fragment) + offset] =
                        fragment != hole && fragment != otherHole;
                }

                int holes = new[] { hole, otherHole }.Distinct().Count(fragment => fragment < rate.MinFragments());
                bool isFound = Replay
                    .Decode(settings, matrix)
                    .Any(frame => frame.Unrated == new Frame(5, sequence, offset, 30));

                // The usual share goes through the gate, which promises only to forgive one miss.
                if (percent != 15 || hole == otherHole || holes == 0)
                    Assert.Equal(percent > 0 && holes <= settings.AllowedMisses, isFound);
            }
        );

    [Fact]
    public void DriftIsMeasured()
    {
        double[] errors =
        [
            .. Pairs(StandardPasses.Air(DataRate.DR8, 250, 300, 20_000))
                .Where(pair => pair.Sent.Fragments >= 20)
                .Select(pair => (double)(pair.Found.DriftHertzPerSecond - pair.Sent.DriftHertzPerSecond)),
        ];
        Assert.InRange(errors.Length, 100, 250);
        Assert.InRange(Math.Sqrt(errors.Average(error => error * error)), 0, 60);
        Assert.InRange(errors.Average(), -15, 15);
    }

    [Fact]
    public void ConfidenceTellsTrueFramesFromFalse()
    {
        Pass pass = StandardPasses.Air(DataRate.DR8, 800);
        pass.Settings.MinConfidencePercent = 10;
        List<Frame> found = Replay.Decode(pass.Settings, pass.Matrix);
        double Precision(int from, int to) =>
            (double)
                Score
                    .Of(
                        found.Where(frame => frame.ConfidencePercent >= from && frame.ConfidencePercent <= to),
                        pass.Truth,
                        1
                    )
                    .TruePositives
            / found.Count(frame => frame.ConfidencePercent >= from && frame.ConfidencePercent <= to);
        Assert.InRange(Precision(95, 99), 0.95, 1);
        Assert.InRange(Precision(10, 49), 0.05, 0.6);
    }

    [Fact]
    public void HeadersTellTwinSequencesApartAndAnOptionDoesWithoutThem()
    {
        var traffic = new AirTraffic(DataRate.DR9, 300, 400);
        Pass heard = new ModelDetector().Observe(traffic, new Random(1)),
            unheard = new ModelDetector { OmitsHeaders = true }.Observe(traffic, new Random(1));
        Score with = Score.Of(Replay.Decode(heard.Settings, heard.Matrix), heard.Truth, 1),
            without = Score.Of(Replay.Decode(unheard.Settings, unheard.Matrix), heard.Truth, 1);
        Assert.InRange(without.F1, 0.9, with.F1);
        Assert.InRange(Score.Of(Replay.Decode(heard.Settings, unheard.Matrix), heard.Truth, 1).F1, 0, 0.6);
    }

    [Theory]
    [InlineData(0, 30, 0)]
    [InlineData(0, 0, 90)]
    [InlineData(150, 12, 25)]
    public void StuckColumnsAndSteadyInterferersBreedNoFrames(int frames, int stuck, int interferer)
    {
        Pass pass = new ModelDetector { StuckColumns = stuck, InterfererColumns = interferer }.Observe(
            new AirTraffic(DataRate.DR9, 300, frames),
            new Random(1)
        );
        Score score = Score.Of(Replay.Decode(pass.Settings, pass.Matrix), pass.Truth, 1);
        Assert.InRange(score.FalsePositives, 0, frames / 75);
        Assert.InRange(score.FalseNegatives, 0, frames / 30);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(300)]
    public void KnownFramesAreNotReportedAndHelpFindTheOthers(int drift)
    {
        Pass pass = StandardPasses.Air(DataRate.DR8, 800, drift);
        Frame[] known = [.. pass.Truth.Where((_, index) => index % 4 != 0)],
            others = [.. pass.Truth.Except(known)];
        List<Frame> found = Replay.Decode(pass.Settings, pass.Matrix, known);
        Assert.Equal(0, Score.Of(found, known, 1).TruePositives);
        Assert.True(
            Score.Of(found, others, 1).FalsePositives
                < Score.Of(Replay.Decode(pass.Settings, pass.Matrix), pass.Truth, 1).FalsePositives
        );
        Assert.InRange(Score.Of(found, others, 1).F1, 0.85, 1);
    }

    [Fact]
    public void AKnownFrameIsChecked()
    {
        var board = new FaultyBoard(DecoderSettings.ForAir(DataRate.DR8));
        ReplyStatus Name(Frame frame) => board.Send(Telecommand.Known(frame)).Status;
        Assert.Equal(ReplyStatus.WrongState, Name(new Frame(0, 1, 0, 8)));
        for (int slot = 0; slot < 60; slot++)
            board.Slot(Rows.New(288));
        Assert.Equal(ReplyStatus.Done, Name(new Frame(66, 383, -4, 33)));
        Assert.Equal(ReplyStatus.WrongState, Name(new Frame(10, 1, 0, 8)));
        Assert.All(
            [
                new Frame(60, 384, 0, 8),
                new Frame(60, 1, -5, 8),
                new Frame(60, 1, 12, 8),
                new Frame(60, 1, 0, 34),
                new Frame(60, 1, 0, 8) { Channel = 1 },
            ],
            frame => Assert.Equal(ReplyStatus.OutOfRange, Name(frame))
        );
    }

    [Theory]
    [InlineData(nameof(BusFault.StuckHigh), false)]
    [InlineData(nameof(BusFault.Corrupt), false)]
    [InlineData(nameof(BusFault.None), true)]
    public void AFaultInventsNothingAndIsForgotten(string fault, bool jammed)
    {
        Pass pass = StandardPasses.Air(DataRate.DR8, 150);
        var board = new FaultyBoard(pass.Settings);
        for (int slot = 0; slot < 300 + pass.Settings.Delay; slot++)
        {
            board.Bus = slot is >= 100 and < 130 ? Enum.Parse<BusFault>(fault) : BusFault.None;
            board.Slot(
                slot >= 300 ? null
                : jammed && slot is >= 100 and < 130 ? [.. Enumerable.Repeat(ushort.MaxValue, 18)]
                : pass.Matrix.Row(slot).ToArray()
            );
        }

        Assert.DoesNotContain(board.Frames, frame => Score.Of([frame], pass.Truth, 1).TruePositives == 0);
        Assert.Equal(
            0,
            Score
                .Of(
                    board.Frames,
                    Replay.Decode(pass.Settings, pass.Matrix).Where(frame => frame.Slot >= 130 + HeaderSlots),
                    1
                )
                .FalseNegatives
        );
    }

    [Fact]
    public void FlippedHopsAreRepairedAndInventNothing()
    {
        Pass pass = StandardPasses.Air(DataRate.DR8, 150);
        var board = new FaultyBoard(pass.Settings);
        var random = new Random(1);
        for (int slot = 0; slot < 300 + pass.Settings.Delay; slot++)
        {
            if (slot is >= 100 and < 140)
                board.Loop.HopTable.Hops(9 * (slot - 100))[slot - 100] ^= (byte)(1 << random.Next(8));
            board.Slot(pass.RowOrBlank(slot));
        }

        Assert.Equal((40, 0), (board[Counter.TableRepairs], board[Counter.DecoderFaults]));
        Assert.Equal(0, Score.Of(board.Frames, pass.Truth, 1).FalsePositives);
        IEnumerable<Frame> untouched = Replay
            .Decode(pass.Settings, pass.Matrix)
            .Where(frame => frame.Sequence % 9 != 0 || frame.Slot > 140 || frame.Slot < 100 - pass.Settings.Window);
        Assert.Equal(0, Score.Of(board.Frames, untouched, 1).FalseNegatives);
    }

    [Fact]
    public void NoFrameIsReportedFromBeforeTheRecording()
    {
        Pass pass = new ModelDetector { OmitsHeaders = true }.Observe(
            new AirTraffic(DataRate.DR8, 120, 150),
            new Random(1)
        );
        IRowSource rows = pass.Matrix.Reader();
        FlagMatrix.Load(rows, 40);
        Assert.All(Replay.Decode(pass.Settings, FlagMatrix.Load(rows)), frame => Assert.InRange(frame.Slot, 0, 79));
    }

    [Fact]
    public void FullTablesAreCountedAndCostLittle()
    {
        Pass pass = StandardPasses.Air(DataRate.DR8, 300);
        var board = new FaultyBoard(pass.Settings, new MemoryPlan { Candidates = 48, DetectionsPerSlot = 24 });
        for (int slot = 0; slot < 300 + pass.Settings.Delay; slot++)
            board.Slot(pass.RowOrBlank(slot));
        Assert.True(
            board[Counter.CandidatesHurried] > 0
                && board[Counter.CandidatesOverLimit] > 0
                && board[Counter.OverloadedSlots] > 0
        );
        Assert.InRange(Score.Of(board.Frames, pass.Truth, 1).F1, 0.85, 1);
    }

    [Fact]
    public void LightTrafficStaysWithinItsBudget()
    {
        Profiling.Cost cost = InstructionCounts.Measure(StandardPasses.Air(DataRate.DR8, 150));
        Assert.InRange(cost.IlPerSlotMean, 5_000, 19_000);
        Assert.InRange(cost.RamBytes, 30_000, 64_000);
        Assert.Equal(0, cost.AllocatedBytes);
    }

    private static IEnumerable<(Frame Sent, Frame Found)> Pairs(Pass pass) =>
        from found in Replay.Decode(pass.Settings, pass.Matrix)
        join sent in pass.Truth on found.Sequence equals sent.Sequence
        where Math.Abs(found.Slot - sent.Slot) <= 1 && Math.Abs(found.Offset - sent.Offset) <= 1
        select (sent, found);
}
