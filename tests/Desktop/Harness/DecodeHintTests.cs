using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace OnboardDecoder.Tests;

public sealed class DecodeHintTests : IDisposable
{
    private const string Hints = "The usual causes";
    private const string Dr8 = "--data-rate DR8";
    private const string Orbit = "--data-rate DR8,DR9 --altitude 550 --max-payload 38";
    private const string OrbitSearch = "--data-rate DR8,DR9 --max-drift 300";
    private const string Slotted = "--data-rate DR8 --fragments 30";

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData($"{Dr8} --slots 200 --frames 60", Dr8, 85)]
    [InlineData($"{Dr8} --slots 1500 --frames 100 --false-rate 0", Dr8, 98)]
    [InlineData($"{Orbit} --slots 150 --frames 300", OrbitSearch, 92)]
    [InlineData($"{Slotted} --slots 1200 --frames 300", Slotted, 100)]
    [InlineData($"{Slotted} --slots 100 --frames 1500", Slotted, 100)]
    [InlineData($"{Slotted} --slots 600 --frames 50", $"{Slotted} --method ilp", 100)]
    [InlineData("--fragments 30 --slots 100 --frames 40", "--sequences @sequences.csv", 100)]
    public void ARightDecodeExplainsNearlyAll(string traffic, string search, int leastPercent)
    {
        Simulate(traffic);
        string messages = Decode(search);

        Assert.InRange(PercentIn(messages), leastPercent, 100);
        Assert.DoesNotContain(Hints, messages);
    }

    [Fact]
    public void TheShareOfASlottedMatrixIsExact()
    {
        Simulate($"{Slotted} --slots 700 --frames 20");
        FlagMatrix matrix = Load();
        (int Slot, int Column)[] cells = [.. Cells(matrix)];
        int cellsOfFrames = cells.Count(cell => matrix[cell.Slot, cell.Column]);
        (int Slot, int Column)[] free = [.. cells.Where(cell => !matrix[cell.Slot, cell.Column])];
        new Random(1).Shuffle(free);
        foreach ((int slot, int column) in free.Take(3 * cellsOfFrames))
            matrix[slot, column] = true;
        _work.Save("matrix.csv", matrix);

        Assert.Equal(25, PercentIn(Decode(Slotted)));
    }

    [Theory]
    [InlineData("--frames 0 --false-rate 0.01")]
    [InlineData("--frames 0 --false-rate 0.08")]
    [InlineData("--frames 1 --false-rate 0.02")]
    public void NoiseIsCalledNoise(string traffic)
    {
        Simulate($"{Dr8} --slots 600 {traffic}");
        string messages = Decode(Dr8);

        Assert.Contains("look like noise", messages);
        Assert.DoesNotContain(Hints, messages);
    }

    [Theory]
    [InlineData($"{Dr8} --slots 200 --frames 8", Dr8)]
    [InlineData($"{Orbit} --slots 150 --frames 300", OrbitSearch)]
    [InlineData($"{Slotted} --slots 100 --frames 50", Slotted)]
    public void AMirroredMatrixGetsTheHints(string traffic, string search)
    {
        Simulate(traffic);
        FlagMatrix matrix = Load();
        Save(matrix.Slots, matrix.Columns, (slot, column) => matrix[slot, matrix.Columns - 1 - column]);

        string messages = Decode(search);

        Assert.Contains("--swap-iq", messages);
        Assert.DoesNotContain("--max-drift", messages);
    }

    [Fact]
    public void ATransposedMatrixGetsTheHints()
    {
        Simulate($"{Dr8} --slots 300 --frames 150");
        FlagMatrix matrix = Load();
        Save(matrix.Columns, matrix.Slots, (slot, column) => matrix[column, slot]);

        Assert.Contains("The matrix is transposed", Decode($"{Dr8} --columns 300"));
    }

    [Fact]
    public void TheHintsNameTheOptionsThatWereTooNarrow()
    {
        Simulate($"{Orbit} --slots 150 --frames 75");
        string messages = Decode("--data-rate DR9 --max-offset 1950");

        Assert.Contains("Try --data-rate DR8,DR9", messages);
        Assert.Contains("Try --max-drift", messages);
        Assert.Contains("beyond --max-offset", messages);
        Assert.DoesNotContain("left work undone", messages);
    }

    [Theory]
    [InlineData("--effort 0", "Raise --effort")]
    [InlineData("--board-speed 1000", "Raise --board-speed")]
    public void ShedWorkIsNamedInsteadOfTheMatrix(string limit, string advice)
    {
        Simulate($"{Orbit} --slots 150 --frames 150");
        string messages = Decode($"{OrbitSearch} {limit}");

        Assert.Contains(advice, messages);
        Assert.DoesNotContain("transposed", messages);
    }

    [Theory]
    [InlineData("--board-speed 1000", "slots_lost", 100)]
    [InlineData("--effort 3", "slots_shed", 150)]
    public void OnlyTheRecordingsOwnSlotsAreCounted(string limit, string figure, int least)
    {
        Simulate($"{Orbit} --slots 150 --frames 150");
        string cost = _work.Run($"cost @matrix.csv {OrbitSearch} {limit}").Succeeds().Output;

        Assert.InRange(JsonDocument.Parse(cost).RootElement.GetProperty(figure).GetInt32(), least, 150);
    }

    [Fact]
    public void KnownFramesExplainTheirCells()
    {
        Simulate($"{Orbit} --slots 600 --frames 150 --known 0.9 --false-rate 0");
        Assert.InRange(PercentIn(Decode($"{OrbitSearch} --known @known.csv")), 95, 100);
    }

    [Fact]
    public void EachChannelIsExplainedByItsOwnFrames()
    {
        Simulate($"{Dr8} --slots 100 --frames 30 --false-rate 0 --seed 2");
        File.Move(_work["matrix.csv"], _work["short.csv"]);
        Simulate($"{Dr8} --slots 700 --frames 30 --false-rate 0");

        Assert.InRange(PercentIn(Decode($"@short.csv {Dr8}")), 98, 100);
    }

    [Fact]
    public void WideRunsAndSteadyColumnsAreLeftOut()
    {
        Simulate($"{Dr8} --slots 600 --frames 30 --false-rate 0");
        FlagMatrix matrix = Load();
        static bool IsDrowned(int slot, int column) => slot % 50 == 7 || (slot % 50 < 2 && column is > 100 and < 140);
        static bool IsCarrier(int slot, int column) => slot > 100 && column is (77 or 78);
        bool IsBusy(int slot, int column) => matrix[slot, column] || IsDrowned(slot, column) || IsCarrier(slot, column);
        Save(matrix.Slots, matrix.Columns, IsBusy);

        string messages = Decode(Dr8);

        Assert.InRange(PercentIn(messages), 90, 100);
        Assert.Contains("wide runs or steady columns", messages);
    }

    [Fact]
    public void AMatrixThatIsAllBusyIsQuestioned()
    {
        Save(slots: 50, columns: 280, (_, _) => true);
        Assert.Contains("check that a free cell holds 0", Decode(Dr8));
    }

    [Fact]
    public void AnEmptyMatrixHasNoShare()
    {
        Save(slots: 50, columns: 280, (_, _) => false);
        Assert.DoesNotContain("busy cells", Decode(Dr8));
    }

    /// <summary>Its splatter is no sign of missed frames, but its mirror image is.</summary>
    [Theory]
    [InlineData("", false)]
    [InlineData(" --swap-iq", true)]
    public void ATransmitterOnTheDeskGetsHintsOnlyIfSwapped(string swap, bool hasHints)
    {
        Simulate($"{Dr8} --slots 100 --frames 3 --max-payload 20 --iq cs16 --snr 65 --real-hops");
        _work.Run($"flags @recording.cs16 {Dr8} --sample-rate 250000 --output @matrix.csv{swap}").Succeeds();

        Assert.Equal(hasHints, Decode(Dr8).Contains(Hints, StringComparison.Ordinal));
    }

    private static IEnumerable<(int Slot, int Column)> Cells(FlagMatrix matrix) =>
        from slot in Enumerable.Range(0, matrix.Slots)
        from column in Enumerable.Range(0, matrix.Columns)
        select (slot, column);

    private static int PercentIn(string messages)
    {
        Match match = Regex.Match(messages, @"Frames explain (\d+)% of the busy cells");
        Assert.True(match.Success, messages);
        return int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture);
    }

    private void Simulate(string traffic) => _work.Run($"simulate @. {traffic}").Succeeds();

    private string Decode(string search) => _work.Run($"decode @matrix.csv {search}").Succeeds().Messages;

    private FlagMatrix Load()
    {
        using var file = new MatrixFile(InputFile.Open(_work["matrix.csv"]), MatrixShape.OfChannel(280, "DR8"));
        return FlagMatrix.Load(file);
    }

    private void Save(int slots, int columns, Func<int, int, bool> isBusy)
    {
        var matrix = new FlagMatrix(slots, columns);
        foreach ((int slot, int column) in Cells(matrix))
            matrix[slot, column] = isBusy(slot, column);
        _work.Save("matrix.csv", matrix);
    }
}
