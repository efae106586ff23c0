using OnboardDecoder.Bench;
using OnboardDecoder.Pipelines;

namespace OnboardDecoder.Tests;

/// <summary>What doctor and send tune say about a board's concentrator and radio.</summary>
public sealed class ConcentratorSurveyTests
{
    [Fact]
    public void AHealthyConcentratorAndRadioPassAndLoseNoSlot()
    {
        RadioBoard rig = new RadioBoard().Run();
        rig.Concentrator.WidestChannel = 368;
        rig.Concentrator.ClaimsReplayPort = true;

        string report = Survey(rig);
        Assert.Contains("Pass Concentrator: it runs with 280 columns, of at most 368. Its replay port is idle", report);
        Assert.Contains("Pass Radio: it receives at 868.1 MHz with 78 dB of gain, on a clock of 36 MHz.", report);
        Assert.Empty(rig.Faults);
    }

    [Fact]
    public void AWidthThatIsRefusedIsNamedWithTheWidestThatIsServed()
    {
        var rig = new RadioBoard(plan: new MemoryPlan().Include(DataRate.DR10));
        rig.Concentrator.WidestChannel = 368;
        Assert.StartsWith("Pass Concentrator", Survey(rig, asOlderFirmware: true));

        rig.Board.Send(Telecommand.Configure(DecoderSettings.ForAir(DataRate.DR10)));
        Assert.Matches("Fail Concentrator: .*need 696 columns, and it serves at most 368", Survey(rig.Run()));
        Assert.Matches("no slots arrive.*696 columns.*at most 368", Survey(rig, asOlderFirmware: true));
    }

    [Fact]
    public void TooManyChannelsAreNamed() =>
        Assert.Contains(
            "Fail Concentrator: the board decodes 2 channels, and it has 1",
            Survey(new RadioBoard(plan: new MemoryPlan { Channels = 2 }))
        );

    [Fact]
    public void PartsThatAreNotFittedAreOnlyNoted()
    {
        RadioBoard rig = new RadioBoard(new EmulatedRadioBridge()).Run();
        Assert.Contains("Note Radio: none answers", Survey(rig));
        rig.Concentrator.Bridge = null;
        Assert.Contains("Note Radio: this concentrator has none", Survey(rig));
        rig.Board.Bus = BusFault.StuckHigh;
        Assert.StartsWith("Note Concentrator: none with the energy interface answers", Survey(rig));
    }

    [Fact]
    public void ARadioThatDoesNotStartFailsWithItsCounters()
    {
        RadioBoard rig = new RadioBoard().Run();
        rig.Radio.CrystalIsDead = true;
        Assert.Matches(@"Fail Radio: it gives no clock.*\s+So far: RadioClockStops 1", Survey(rig.Run()));
    }

    [Fact]
    public void TuningKeepsWhatIsLeftOutAndTellsWhetherTheRadioReceives()
    {
        RadioBoard rig = new RadioBoard().Run();
        string TuneTo(int hertz) => Exchanges.Tune(new BoardClient(rig, default), old => old with { Hertz = hertz });

        rig.Board.Send(Telecommand.Tune(Tuning.Default with { GainDecibels = 20 }));
        Assert.Equal("The radio receives at 868.3 MHz with 20 dB of gain.", TuneTo(868_300_000));
        rig.Radio.CannotLock = true;
        Assert.Contains("does not receive: NoLock", Assert.Throws<BoardException>(() => TuneTo(868_500_000)).Message);
        rig.Bridge.Radio = null;
        Assert.EndsWith("it has found no radio.", TuneTo(868_500_000));
    }

    [Theory]
    [InlineData("", "Give --frequency, --gain or both")]
    [InlineData("--frequency 433e6", "--frequency takes")]
    public void ABadTuningIsRefusedBeforeThePortIsOpened(string options, string message)
    {
        using var work = new Workspace();
        work.Run($"send tune --port @none {options}".TrimEnd()).IsRefused(message);
    }

    private static string Survey(RadioBoard rig, bool asOlderFirmware = false)
    {
        var board = new BoardClient(rig, default);
        SettingsReport settings = asOlderFirmware ? board.ReadSettings() with { Tuning = null } : board.ReadSettings();
        IEnumerable<Finding> findings = new ConcentratorSurvey(board).Findings(settings);
        return string.Join('\n', findings.Select(finding => $"{finding.Verdict} {finding.Subject}: {finding.Text}"));
    }
}
