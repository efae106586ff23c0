using OnboardDecoder.Solvers;

namespace OnboardDecoder.Tests;

public class PaperTests
{
    [Theory]
    [InlineData(Configuration.Robust, 0.117, 0.615, 0.0005)]
    [InlineData(Configuration.Fast, 0.097, 0.0008, 0.00005)]
    public void TheModelAt1000FramesOf30Fragments(
        Configuration configuration,
        double header,
        double payload,
        double precision
    )
    {
        ReceptionModel model = ReceptionModel.Evaluate(configuration, 1000, 30);
        Assert.Equal(header, model.Header, 0.0005);
        Assert.Equal(payload, model.Payload, precision);
    }

    [Fact]
    public void TheFastConfigurationExtracts30PercentWithoutHeadersAnd1PercentWithThem()
    {
        Pass pass = StandardPasses.Paper(2000, 10);
        Assert.Equal(0.012, ReceptionModel.Evaluate(Configuration.Fast, 2000, 10).Frame, 0.0005);
        List<Frame> found = Replay.Decode(pass.Settings, pass.Matrix);
        Assert.Equal(0.30, new Extraction(pass).Share(Configuration.Fast, found), 0.025);
    }

    [Fact]
    public void GreedyMissesNothingAndMakesAbout3000FalseFramesAt2000Of30()
    {
        List<Score> scores = [];
        for (int seed = 1; seed <= 10; seed++)
        {
            Pass pass = StandardPasses.Paper(2000, 30, seed);
            scores.Add(Score.Of(Replay.Decode(pass.Settings, pass.Matrix), pass.Truth));
        }

        Assert.All(scores, score => Assert.Equal(0, score.FalseNegatives));
        Assert.InRange(scores.Average(score => score.FalsePositives), 2500, 3400);
    }

    [Theory]
    [InlineData(DataRate.Custom, 300)]
    [InlineData(DataRate.DR9, 40)]
    public void TheIntegerProgramEqualsGreedy(DataRate rate, int slots)
    {
        var random = new Random(1);
        DecoderSettings settings =
            rate == DataRate.Custom
                ? SlottedTraffic.RandomTable(random, 10)
                : new DecoderSettings { DataRate = rate, Fragments = 10 };
        Pass pass = SlottedTraffic.AtOccupancy(random, settings, slots, 0.6);
        List<Frame> solved = IntegerProgram.Solve(pass.Settings, pass.Matrix);
        Assert.Equal(Replay.Decode(pass.Settings, pass.Matrix), solved);
        Assert.NotEmpty(solved.Except(pass.Truth));
    }

    [Theory]
    [InlineData(2500, 10, 0.98)]
    [InlineData(1800, 30, 0.97)]
    [InlineData(2000, 30, 0.85)]
    public void CoverReachesItsF1WithHonestConfidences(int frames, int fragments, double f1)
    {
        Pass pass = StandardPasses.Paper(frames, fragments, seed: 2);
        List<Frame> found = new CoverSolver(pass.Settings, pass.Matrix) { TimeLimit = TimeSpan.FromHours(1) }.Solve();
        Score score = Score.Of(found, pass.Truth);
        Assert.InRange(score.F1, f1, 1);

        double shareRight = (double)score.TruePositives / found.Count;
        double meanConfidence = found.Average(frame => frame.ConfidencePercent.Value / 100.0);
        Assert.Equal(shareRight, meanConfidence, 0.03);

        IEnumerable<Frame> certain = found.Where(frame => frame.Certain == true).Select(frame => frame.Unrated);
        Assert.Empty(certain.Except(pass.Truth));
    }

    [Fact]
    public void CoverGivesAnEstimateEvenWithNoTime()
    {
        Pass pass = StandardPasses.Paper(1500, 30);
        var solver = new CoverSolver(pass.Settings, pass.Matrix) { TimeLimit = TimeSpan.Zero };
        Assert.InRange(Score.Of(solver.Solve(), pass.Truth).F1, 0.9, 1);
        Assert.True(solver.RanOutOfTime);
    }

    [Fact]
    public void CoverCountsCleanFragmentsAndReportsOneOfTwoTwinSequences()
    {
        var settings = new DecoderSettings
        {
            DataRate = DataRate.Custom,
            CustomHops =
            [
                [0, 1, 2],
                [0, 1, 2],
                [3, 1, 4],
            ],
            CustomColumns = 5,
            Fragments = 3,
            CustomCodeRateThirds = 2,
        };
        var matrix = new FlagMatrix(3, 5)
        {
            [0, 0] = true,
            [0, 3] = true,
            [1, 1] = true,
            [2, 2] = true,
            [2, 4] = true,
        };
        List<Frame> found = new CoverSolver(settings, matrix).Solve();
        var ratings = found.Select(frame => (frame.Certain.Value, (int)frame.Clean, frame.Decodable.Value));
        Assert.Equal([(false, 2, true), (true, 2, true)], ratings);
        Assert.Empty(new CoverSolver(settings, new FlagMatrix(2, 5)).Solve());
    }
}
