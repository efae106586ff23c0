namespace OnboardDecoder.Tests;

/// <summary>Users have scripts around release 1.0. Between them, these lines use each of its verbs and flags.</summary>
public sealed class ReleasedCommandTests : IDisposable
{
    private const string Slotted = "--data-rate DR8 --fragments 10 --method prune --depth 4 --reject-jammed --misses 0";
    private const string Air =
        "--data-rate DR8 --misses 0.2 --max-offset 1950 --max-drift 100 --no-headers --min-confidence 0.4";
    private const string Table = "--sequences @sequences.csv --configuration fast";
    private const string MissingPort = "--port @no-port --baud 115200";
    private const string Build = "--metadata-processor @no-processor --packages @. --source @.";
    private const string Tuning = "--data-rate DR8 --sample-rate 250000 --samples cs16 --max-offset 1950";

    private readonly Workspace _work = Release.V10.NewWorkspace();

    public static TheoryData<string> ExactCommands => Release.V10.CommandsIn("exact.txt");

    public static TheoryData<string> EstimatingCommands => Release.V10.CommandsIn("columns.txt");

    public void Dispose() => _work.Dispose();

    [Theory]
    [MemberData(nameof(ExactCommands))]
    public void AnExactResultIsTheSame(string command) =>
        Release.AssertSameRecords(Release.V10.OutputOf(command, "exact.txt"), _work.Run(command).Succeeds().Lines);

    [Theory]
    [MemberData(nameof(EstimatingCommands))]
    public void AResultThatMayImproveKeepsItsColumns(string command) =>
        Release.AssertSameNames(Release.V10.OutputOf(command, "columns.txt"), _work.Run(command).Succeeds().Lines);

    [Fact]
    public void RecoverKeepsItsColumnsInEveryFormat()
    {
        SimulateRecording();
        foreach (string command in Release.V10.CommandsIn("recover.txt"))
            Release.AssertSameNames(Release.V10.OutputOf(command, "recover.txt"), _work.Run(command).Succeeds().Lines);
    }

    [Fact]
    public void ASeedGivesTheSameSlottedTraffic()
    {
        _work
            .Run("simulate @s --data-rate DR8 --fragments 10 --frames 14 --slots 24 --seed 3 --false-rate 0.25")
            .Succeeds();

        Release.AssertSameRecords(Lines("slotted-truth.csv"), Lines("s/truth.csv"));
        using InputFile matrix = InputFile.Open(_work["slotted.csv.gz"]);
        using var unzipped = new StreamReader(matrix.Stream);
        Assert.Equal(unzipped.ReadToEnd(), File.ReadAllText(_work["s/matrix.csv"]));
    }

    [Theory]
    [InlineData("demo --plot @out.png", "out.png")]
    [InlineData(
        $"decode @slotted.csv.gz {Slotted} --output @out.csv --capture @out.kiss --plot @out.png",
        "out.csv out.kiss out.png"
    )]
    [InlineData(
        "monitor @air.kiss --seconds 600 --format jsonl --capture @out.kiss --pcap @out.pcap",
        "out.kiss out.pcap"
    )]
    [InlineData("power @ppk2.csv --plot @out.png", "out.png")]
    [InlineData(
        "simulate @out --data-rate DR9 --frames 9 --slots 50 --miss-rate 0.1 --stuck 2 --interferer 3 "
            + "--max-offset 900 --max-drift 100 --power-spread 3 --no-headers --known 0.5",
        "out/matrix.csv out/truth.csv out/sequences.csv out/known.csv"
    )]
    public void ACommandWritesItsFiles(string command, string files)
    {
        _work.Run(command).Succeeds();
        Assert.All(files.Split(' '), name => Assert.NotEmpty(File.ReadAllBytes(_work[name])));
    }

    [Fact]
    public void ARecordingBecomesFlagsAndPayloads()
    {
        SimulateRecording();
        const string Recording = $"@iq/recording.cs16 {Tuning} --channel-offset 1000 --frequency 868130000";
        _work.Run($"flags {Recording} --output @flags.csv").Succeeds();
        _work.Run($"flags {Recording} --swap-iq --output @mirrored.csv").Succeeds();
        _work.Run($"recover {Recording} --max-drift 0 --no-headers --output @found.csv --plot @out.png").Succeeds();

        Assert.NotEqual(Lines("flags.csv"), Lines("mirrored.csv"));
        Assert.Equal(2, _work.Run("decode @flags.csv --data-rate DR8").Succeeds().Frames.Count);
        string[] payloadsSent = [.. Lines("iq/payloads.csv").Skip(1).Select(row => row.Split(',')[2])];
        Assert.Equal(2, payloadsSent.Length);
        Assert.All(payloadsSent, payload => Assert.Contains(payload, File.ReadAllText(_work["found.csv"])));
    }

    [Theory]
    [InlineData($"cost @paper.csv.gz {Table}")]
    [InlineData($"cost @air.csv.gz {Air} --known @air-known.csv")]
    public void CostTakesTheDecodersOptions(string command) =>
        Assert.Contains("il_per_slot_mean", _work.Run(command).Succeeds().Output);

    [SkippableTheory]
    [InlineData($"board @slotted.csv.gz --columns 280 {Slotted} --seconds 0")]
    [InlineData($"board {Air} --seconds 0")]
    public void TheVirtualBoardPrintsItsPort(string command)
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no pseudo-terminals.");
        Assert.StartsWith("/dev/", _work.Run(command).Succeeds().Output);
    }

    /// <summary>A command that needs a board has passed its parser when it goes to open the port.</summary>
    [Theory]
    [InlineData($"hil @slotted.csv.gz --columns 280 {Slotted} --real-time --junit @out.xml")]
    [InlineData($"hil @air.csv.gz {Air} --known @air-known.csv")]
    [InlineData("monitor")]
    [InlineData("send ping")]
    [InlineData($"send configure {Slotted}")]
    [InlineData($"send configure {Air}")]
    [InlineData("send source --from link")]
    [InlineData("send source --from concentrator")]
    [InlineData("send known --slot 7 --sequence 1 --offset -3 --fragments 9 --channel 0")]
    [InlineData("send counters")]
    [InlineData("send reset-counters")]
    [InlineData("send spi-test --batches 2")]
    [InlineData("send benchmark --slots 10 --frames-per-slot 0.5")]
    public void ACommandForABoardGetsAsFarAsItsPort(string command) =>
        _work.Run($"{command} {MissingPort}").IsRefused("no-port", "the port cannot be opened");

    /// <summary>These would work for long, so each is stopped by a path that it comes to after parsing.</summary>
    [Theory]
    [InlineData($"image @out.bin --chip esp32 {Build}", "OnboardDecoder.sln")]
    [InlineData($"image @out.bin --chip esp32s3 {Build}", "OnboardDecoder.sln")]
    [InlineData($"nanoclr @slotted.csv.gz --columns 280 {Slotted} {Build} --nanoclr @none", "program was not found")]
    [InlineData($"nanoclr @air.csv.gz {Air} {Build} --nanoclr @none", "program was not found")]
    [InlineData($"nanoclr @paper.csv.gz {Table} {Build} --nanoclr @none", "program was not found")]
    [InlineData("study --topic paper --quick --seed 2 --output @ppk2.csv/results", "ppk2.csv")]
    [InlineData("study --topic air --quick --output @ppk2.csv/results", "ppk2.csv")]
    [InlineData("study --topic payloads --quick --output @ppk2.csv/results", "ppk2.csv")]
    [InlineData($"recover @none.cs16 {Tuning} --swap-iq --format csv", "none.cs16")]
    public void ALongCommandGetsPastItsParser(string command, string obstacle)
    {
        Outcome outcome = _work.Run(command);
        outcome.IsRefused(obstacle);
        Assert.DoesNotContain("--help", outcome.Messages);
    }

    private string[] Lines(string name) => File.ReadAllLines(_work[name]);

    private void SimulateRecording() =>
        _work
            .Run(
                "simulate @iq --data-rate DR8 --frames 2 --slots 45 --seed 2 "
                    + "--iq cs16 --sample-rate 250000 --snr 25 --channel-offset 1000"
            )
            .Succeeds();
}
