namespace OnboardDecoder.Tests;

public sealed class StudyVerbTests : IDisposable
{
    private const string Header = "slot,sequence,offset,fragments\n";

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData("", "--sequences @a/sequences.csv")]
    [InlineData("", "--sequences @a/sequences.csv --method prune --configuration fast")]
    [InlineData("", "--sequences @a/sequences.csv --method ilp")]
    [InlineData(" --data-rate DR10", "--data-rate DR10 --fragments 20 --method cover")]
    public void SimulateDecodeAndScoreFitTogether(string simulate, string decode)
    {
        _work.Run($"simulate @a --slots 100 --frames 40 --fragments 20{simulate}").Succeeds();
        _work.Run($"decode @a/matrix.csv {decode} --output @found.csv").Succeeds();
        Assert.Equal(
            ["tp,fp,fn,f1,lengths_within_2", "40,0,0,1.0000,1.0000"],
            _work.Run("score @found.csv @a/truth.csv").Succeeds().Lines
        );
    }

    [Theory]
    [InlineData("", "")]
    [InlineData("--no-headers --stuck 3 --interferer 8", "--no-headers")]
    [InlineData("--max-offset 9000 --max-drift 200 --known 0.5", "--max-drift 200 --known @a/known.csv")]
    [InlineData("--fragments 25 --miss-rate 0.02", "--fragments 25 --misses 0.15")]
    [InlineData("--power-spread 0", "--method greedy --min-confidence 0.9")]
    public void SoDoTheyInImperfectAir(string simulate, string decode)
    {
        _work.Run($"simulate @a --data-rate DR8 --slots 200 --frames 60 {simulate}".Trim()).Succeeds();
        _work.Run($"decode @a/matrix.csv --data-rate DR8 --output @found.csv {decode}".Trim()).Succeeds();
        Assert.InRange(
            double.Parse(_work.Run("score @found.csv @a/truth.csv --slack 1").Succeeds().Lines[1].Split(',')[3], null),
            0.96,
            1
        );
    }

    [Fact]
    public void TheQuickAirStudyCoversEverySweep()
    {
        _work.Run("study --topic air --quick --output @.").Succeeds();
        Assert.Equal(9, File.ReadLines(_work["air.csv"]).Skip(1).Select(line => line.Split('"')[1]).Distinct().Count());
        _work.AssertIsPicture("air.png");
    }

    [Fact]
    public void TheHopTableOfARealRateDecodesItsGrid0()
    {
        _work.Run("simulate @a --slots 100 --frames 200 --data-rate DR5 --fragments 30").Succeeds();
        List<Frame> onGrid0 = FrameFile
            .Read(Workspace.InMemory(File.ReadAllBytes(_work["a/truth.csv"])))
            .FindAll(frame => frame.Offset == 0);
        Assert.NotEmpty(onGrid0);
        Assert.Equal(onGrid0, _work.Run("decode @a/matrix.csv --sequences @a/sequences.csv").Succeeds().Frames);
    }

    [Fact]
    public void TheSeedDecidesTheTraffic()
    {
        string Matrix(string folder, int seed)
        {
            _work.Run($"simulate @{folder} --slots 60 --frames 50 --seed {seed}").Succeeds();
            return File.ReadAllText(_work[$"{folder}/matrix.csv"]);
        }

        Assert.Equal(Matrix("a", 3), Matrix("b", 3));
        Assert.NotEqual(Matrix("a", 3), Matrix("b", 4));
    }

    [Theory]
    [InlineData(0, "1,3,2,0.2857,1.0000")]
    [InlineData(1, "2,2,1,0.5714,0.5000")]
    public void ScoreMatchesEachSentFrameOnce(int slack, string expected)
    {
        File.WriteAllText(_work["found.csv"], Header + "5,1,0,9\n5,1,0,9\n8,2,1,20\n9,9,9,9\n");
        File.WriteAllText(
            _work["truth.csv"],
            "Pass 3\r\nSequence;Slot;Offset;Fragments\r\n1;5;0;9\r\n2;7;0;9\r\n3;1;0;9\r\n3;1;0;9\r\n"
        );
        Outcome outcome = _work.Run($"score @found.csv @truth.csv --slack {slack}").Succeeds();
        Assert.Equal(expected, outcome.Lines[1]);
        Assert.Equal(slack == 0, outcome.Messages.Contains("With --slack 1, 2 frames would match instead of 1"));
        Assert.Empty(_work.Run("score @truth.csv @truth.csv").Succeeds().Messages);
    }

    [Theory]
    [InlineData("score @bad.csv @bad.csv", "bad.csv, line 3: \"sequence\" is 1.5")]
    [InlineData("simulate @bad.csv", "not a folder")]
    [InlineData("simulate @a --slots 5", "does not fit 5 slots")]
    [InlineData("simulate @a --fragments 1", "do not make 512 different sequences")]
    [InlineData("simulate @a --max-drift 9", "--max-drift is for real air")]
    [InlineData("simulate @a --data-rate DR5 --slots 1000000", "past the limit")]
    [InlineData("cost @bad.csv --data-rate DR8 --fragments 9 --method cover", "takes greedy|prune")]
    [InlineData("decode @bad.csv --data-rate DR8 --fragments 9 --method ilp --baud 9600", "no link")]
    public void BadInputIsRefused(string commandLine, string message)
    {
        File.WriteAllText(_work["bad.csv"], Header + "1,1,1,1\n1,1.5,1,1\n");
        _work.Run(commandLine).IsRefused(message);
        Assert.False(Directory.Exists(_work["a"]));
    }

    [Fact]
    public void ModelPrintsBothConfigurations()
    {
        Assert.Equal(
            "robust,1000,30,0.1168,0.6146,0.0718",
            _work.Run("model --frames 1000 --fragments 30").Succeeds().Lines[1]
        );
        Assert.Equal(1 + 2 * 29 * 5, _work.Run("model").Succeeds().Lines.Length);
    }

    [Fact]
    public void TheQuickStudyWritesItsTablesAndFigures()
    {
        _work.Run("study --quick --output @.").Succeeds();
        string[][] rows = [.. File.ReadLines(_work["runs.csv"]).Skip(1).Select(line => line.Split(','))];
        Assert.Equal(["cover", "greedy", "ilp", "prune"], rows.Select(row => row[4]).Distinct().Order());
        Assert.Equal(["random", "real"], rows.Select(row => row[0]).Distinct());
        string[] ilp = rows.Single(row => row[4] == "ilp");
        Assert.Contains(rows, row =>
            row.Take(9).SequenceEqual(ilp.Take(9).Select(cell => cell.Replace("ilp", "greedy")))
        );
        Assert.All(
            [
                "model",
                "detection",
                "f1",
                "occupancy",
                "extraction",
                "time",
                "methods",
                "methods-errors",
                "methods-time",
            ],
            (string name) => _work.AssertIsPicture($"{name}.png")
        );
    }
}
