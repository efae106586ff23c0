namespace OnboardDecoder.Tests;

/// <summary>Between them, these lines use each verb and flag that release 1.1 added.</summary>
public sealed class Release11CommandTests : IDisposable
{
    private const string Lengths = "--min-fragments 3 --max-fragments 30";
    private const string Orbit = $"--data-rate DR8,DR9 --max-drift 300 {Lengths}";
    private const string Air = $"{Orbit} --misses 0.2 --max-offset 20000 --no-headers --min-confidence 0.4";
    private const string Slotted = "--data-rate DR8 --fragments 10 --method prune --depth 4 --reject-jammed";
    private const string MissingPort = "--port @no-port --baud 115200";
    private const string Build = "--metadata-processor @no-processor --packages @. --source @.";

    private readonly Workspace _work = Release.V11.NewWorkspace();

    public static TheoryData<string> EstimatingCommands => Release.V11.CommandsIn("columns.txt");

    public void Dispose() => _work.Dispose();

    [Theory]
    [MemberData(nameof(EstimatingCommands))]
    public void AResultThatMayImproveKeepsItsColumns(string command) => AssertSameNames(command, "columns.txt");

    [Fact]
    public void ARecordingOfBothRatesKeepsItsColumns()
    {
        const string Traffic = "--data-rate DR8,DR9 --frames 2 --slots 45 --seed 2 --max-payload 20";
        _work.Run($"simulate @iq {Traffic} --iq cs16 --snr 25 --real-hops").Succeeds();

        Release.AssertSameNames(["time,sequence,payload,data_rate,code_rate,headers"], Lines("iq/payloads.csv"));
        Assert.NotEmpty(
            _work.Run("flags @iq/recording.cs16 --data-rate DR8,DR9 --sample-rate 250000").Succeeds().Lines
        );
        foreach (string command in Release.V11.CommandsIn("recover.txt"))
            AssertSameNames(command, "recover.txt");
    }

    [Theory]
    [InlineData("--data-rate DR8,DR9 --altitude 550 --min-elevation 20 --list-headerless", "headerless.csv")]
    [InlineData("--data-rate DR10,DR11 --code-rate 1/2,5/6 --headers 1-4 --payload-bytes 1-40", "truth.csv")]
    [InlineData("--data-rate DR5,DR6 --code-rate any --headers 2 --payload-bytes 20", "truth.csv")]
    public void SimulateWritesItsListsOfFrames(string options, string list)
    {
        const string Columns =
            "slot,sequence,offset,fragments,channel,certain,clean_fragments,decodable,confidence,drift,data_rate";
        _work.Run($"simulate @out --frames 9 --slots 60 {options}").Succeeds();
        Release.AssertSameNames([Columns], Lines($"out/{list}"));
    }

    [SkippableTheory]
    [InlineData("board --preset standard --channels 2 --baud 115200 --link-faults 0.01 --seed 2")]
    [InlineData($"board @orbit.csv.gz @orbit.csv.gz --preset orbit {Orbit}")]
    [InlineData("board --board-speed 100000")]
    public void TheVirtualBoardPrintsItsPort(string command)
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no pseudo-terminals.");
        Assert.StartsWith("/dev/", _work.Run($"{command} --seconds 0").Succeeds().Output);
    }

    /// <summary>A command that needs a board has passed its parser when it goes to open the port.</summary>
    [Theory]
    [InlineData($"hil @orbit.csv.gz @orbit.csv.gz {Orbit} --effort 8 --strict --allow-empty")]
    [InlineData($"hil @orbit.csv.gz {Orbit} --output @out.csv --capture @out.kiss")]
    [InlineData("record --channel 1 --seconds 5 --output @out.csv")]
    [InlineData($"send configure {Air}")]
    [InlineData("send effort --effort 7")]
    [InlineData("send effort")]
    [InlineData("send settings")]
    public void ACommandForABoardGetsAsFarAsItsPort(string command) =>
        _work.Run($"{command} {MissingPort}").IsRefused("no-port", "the port cannot be opened");

    [Fact]
    public void DoctorFailsItsChecksOfWhatIsMissing()
    {
        Outcome outcome = _work.Run($"doctor {MissingPort} {Build} --nanoff @no-nanoff --nanoclr @no-nanoclr");

        Assert.Equal(1, outcome.Status);
        Assert.Contains("no-port", outcome.Output);
    }

    /// <summary>These would work for long, so each is stopped by a path that it comes to after parsing.</summary>
    [Theory]
    [InlineData($"image @out.bin --preset orbit --baud 115200 --channels 1 {Build}", "OnboardDecoder.sln")]
    [InlineData($"image @out.bin --preset standard {Slotted} {Build}", "OnboardDecoder.sln")]
    [InlineData($"image @out.bin {Air} {Build}", "OnboardDecoder.sln")]
    [InlineData($"nanoclr @orbit.csv.gz {Orbit} {Build} --nanoclr @none", "program was not found")]
    [InlineData("study --topic orbit --quick --output @orbit.kiss/results", "orbit.kiss")]
    [InlineData("recover @none.cs16 --data-rate DR8 --sample-rate 250000 --code-rate 1/3,1/2,2/3,5/6", "none.cs16")]
    public void ALongCommandGetsPastItsParser(string command, string obstacle)
    {
        Outcome outcome = _work.Run(command);
        outcome.IsRefused(obstacle);
        Assert.DoesNotContain("--help", outcome.Messages);
    }

    private string[] Lines(string name) => File.ReadAllLines(_work[name]);

    private void AssertSameNames(string command, string transcript) =>
        Release.AssertSameNames(Release.V11.OutputOf(command, transcript), _work.Run(command).Succeeds().Lines);
}
