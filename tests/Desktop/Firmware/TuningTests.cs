namespace OnboardDecoder.Tests;

public class TuningTests
{
    [Theory]
    [InlineData(36, 125, 868_100_000)]
    [InlineData(32, 125, 868_100_000)]
    [InlineData(32, -250, 863_000_000)]
    [InlineData(36, 0, 1_019_999_900)]
    public void TheChannelsCentreLiesWithinHalfAStepOfTheFrequency(int megahertz, int ifKilohertz, int hertz)
    {
        var radio = new EmulatedRadio { CrystalMegahertz = megahertz };
        var rig = new RadioBoard(new EmulatedRadioBridge { Radio = radio, IfKilohertz = ifKilohertz });
        rig.Board.Send(Telecommand.Tune(new Tuning(hertz, 78)));
        rig.Run(4);

        Assert.Equal(RadioState.Receiving, rig.State);
        Assert.Equal(hertz, radio.TuningHertz + 1000 * ifKilohertz, tolerance: megahertz * 1e6 / (1 << 20));
        Assert.Empty(rig.Faults);
    }

    [Fact]
    public void EveryGainIsMetExactlyAndNoneBreaksTheSequenceOfSlots()
    {
        RadioBoard rig = new RadioBoard().Run();
        for (int gain = 0; gain <= RadioDriver.MostGainDecibels; gain += 2)
        {
            rig.Board.Send(Telecommand.Tune(Tuning.Default with { GainDecibels = gain }));
            Assert.Equal(gain, rig.Run(4).Radio.GainDecibels);
        }

        Assert.Empty(rig.Faults);
    }

    [Fact]
    public void RetuningGivesBlankSlotsAndOneRestartBeforeTheNewChannel()
    {
        const int Blank = SlotRecord.Blank;
        RadioBoard rig = new RadioBoard().Run();
        var tuning = new Tuning(868_500_000, 20);
        rig.Board.Send(Telecommand.SetRecording(true));
        rig.Run(1).Board.Send(Telecommand.Tune(tuning));
        rig.Run(5);

        IEnumerable<int> statuses = rig.Board.Packets.OfType<HeardFlags>().Select(flags => flags.Status);
        Assert.Equal([0, Blank, Blank, Blank | SlotRecord.Restart, 0, 0], statuses);
        SettingsReport report = rig.Ask<SettingsReport>(Opcode.ReadSettings);
        Assert.Equal((tuning, 2u), (report.Tuning, report.ChangesSinceBoot));
        Assert.Contains("868.5 MHz with 20 dB of gain", report.Describe());
    }

    [Theory]
    [InlineData(862_999_999, 78)]
    [InlineData(1_020_000_001, 78)]
    [InlineData(-1, 78)]
    [InlineData(868_100_000, 80)]
    [InlineData(868_100_000, 21)]
    public void ARefusedTuningChangesNothing(int hertz, int gain)
    {
        RadioBoard rig = new RadioBoard().Run();
        Assert.Equal(ReplyStatus.OutOfRange, rig.Board.Send(Telecommand.Tune(new Tuning(hertz, gain))).Status);
        SettingsReport report = rig.Ask<SettingsReport>(Opcode.ReadSettings);
        Assert.Equal((Tuning.Default, 0u, true), (report.Tuning, report.ChangesSinceBoot, rig.Bridge.IsTrusted));
    }

    [Fact]
    public void AVirtualBoardLosesSlotsToRetuningButNoneToItsFirstStart()
    {
        RadioBoard rig = new RadioBoard(new BoardDescription().NewConcentrator().Bridge).Run();
        Assert.Equal((RadioState.Receiving, 0), (rig.State, rig.Board[Counter.SlotsBlank]));
        rig.Board.Send(Telecommand.Tune(Tuning.Default));
        Assert.Equal(3, rig.Run().Board[Counter.SlotsBlank]);
    }

    [Fact]
    public void AConcentratorWithNoRadioRaisesNoFault()
    {
        RadioBoard rig = new RadioBoard(new EmulatedRadioBridge()).Run(200);
        Assert.Equal((RadioState.Absent, 200), (rig.State, rig.Board[Counter.Slots]));
        Assert.Empty(rig.Faults);
    }

    [Fact]
    public void WithoutABridgeNothingIsBlankAndTheRadiosCountersAreNotSent()
    {
        var rig = new RadioBoard();
        rig.Concentrator.Bridge = null;
        rig.Board.Send(Telecommand.Tune(Tuning.Default));
        Housekeeping health = rig.Run(200).Ask<Housekeeping>(Opcode.ReadCounters);

        Assert.Equal((200u, 0u, 38), (health[Counter.Slots], health[Counter.SlotsBlank], health.Counts.Count));
        Assert.Empty(health.Faults);
    }

    [Fact]
    public void TheRadiosStateOutlastsAResetOfTheCounters()
    {
        RadioBoard rig = new RadioBoard().Run();
        rig.Board.Send(new Telecommand(Opcode.ResetCounters));
        Assert.Equal(RadioState.Receiving, rig.Ask<Housekeeping>(Opcode.ReadCounters).Radio);
    }

    [Fact]
    public void AnyRegistersButAFifoCanBeReadFromTheGround()
    {
        var board = new FaultyBoard(new DecoderSettings { Fragments = 10 });
        Reply Read(ushort address) => board.Send(new Telecommand(Opcode.ReadRegisters, address));

        Assert.Equal([0x4645u, 0x0101u, 0xFF00u, 0u], Read(0x7000).Values);
        Assert.Equal(280u, Read(0x7100).Values[1]);
        Assert.All<ushort>([0x7108, 0x7104, 0x7178, 0xF000], address =>
            Assert.Equal(ReplyStatus.OutOfRange, Read(address).Status)
        );
    }
}
