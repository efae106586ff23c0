namespace OnboardDecoder.Tests;

/// <summary>Each telecommand at the edges of what docs/link.md allows.</summary>
public class CommandLimitTests
{
    private readonly FaultyBoard _board = new(DecoderSettings.ForAir(DataRate.DR8));

    [Theory]
    [InlineData(Opcode.TestSpi, ReplyStatus.OutOfRange, 0)]
    [InlineData(Opcode.TestSpi, ReplyStatus.Done, 1)]
    [InlineData(Opcode.TestSpi, ReplyStatus.Done, 64)]
    [InlineData(Opcode.TestSpi, ReplyStatus.OutOfRange, 65)]
    [InlineData(Opcode.SetEffort, ReplyStatus.Done, 10)]
    [InlineData(Opcode.SetEffort, ReplyStatus.OutOfRange, 11)]
    [InlineData(Opcode.SetEffort, ReplyStatus.Done, 255)]
    [InlineData(Opcode.Benchmark, ReplyStatus.OutOfRange, 0, 1)]
    [InlineData(Opcode.Benchmark, ReplyStatus.Done, 1, 1)]
    [InlineData(Opcode.Benchmark, ReplyStatus.OutOfRange, 1001, 1)]
    [InlineData(Opcode.Benchmark, ReplyStatus.OutOfRange, 1, 1001)]
    [InlineData(Opcode.KnownFrame, ReplyStatus.Done, 0, 0, 1, 383, 0, 8)]
    [InlineData(Opcode.KnownFrame, ReplyStatus.OutOfRange, 1, 0, 1, 383, 0, 8)]
    [InlineData(Opcode.KnownFrame, ReplyStatus.OutOfRange, 0, 0, 1, 384, 0, 8)]
    [InlineData(Opcode.KnownFrame, ReplyStatus.Done, 0, 0, 1, 0, -4, 8)]
    [InlineData(Opcode.KnownFrame, ReplyStatus.OutOfRange, 0, 0, 1, 0, -5, 8)]
    [InlineData(Opcode.KnownFrame, ReplyStatus.WrongState, 0, 1, 1, 0, 0, 8)]
    public void AnArgumentIsTakenUpToItsLimitAndNoFurther(Opcode opcode, ReplyStatus status, params int[] body)
    {
        _board.Slot(Rows.New(288));
        Reply reply = _board.Send(new Telecommand(opcode, [.. body.Select(word => (ushort)word)]));
        Assert.Equal((opcode, status), (reply.Opcode, reply.Status));
        Assert.Equal(status == ReplyStatus.Done ? 1 : 0, _board[Counter.CommandsAccepted]);
    }

    [Theory]
    [InlineData(7, ReplyStatus.Done)]
    [InlineData(8, ReplyStatus.OutOfRange)]
    public void AnInjectedSlotMayHaveOnlyTheStatusBitsOfARecord(ushort bits, ReplyStatus status)
    {
        _board.Send(Telecommand.Select(FlagSource.Link));
        Assert.Equal(status, _board.Send(new Telecommand(Opcode.InjectSlot, [bits, 0, 0, .. Rows.New(288)])).Status);
        Assert.Equal(status == ReplyStatus.Done ? 1 : 0, _board[Counter.SlotsBlank]);
    }

    [Theory]
    [InlineData(Packets.CommandIdentity + 1, Packets.Version)]
    [InlineData(Packets.CommandIdentity, Packets.Version + 1)]
    public void ACommandForAnotherApidOrVersionIsUnknown(int identity, int version)
    {
        _board.Rig.Link.Send(PlainLink.Frame(PlainLink.Packet(identity, 9, (int)Opcode.Ping, [], version)));
        _board.Settle();
        Reply reply = Assert.IsType<Reply>(Assert.Single(_board.Packets));
        Assert.Equal((Opcode.None, 9, ReplyStatus.Unknown), (reply.Opcode, reply.CommandCount, reply.Status));
    }

    [Fact]
    public void AReplyKeepsNoValueOfTheOneBefore()
    {
        _board.Send(Telecommand.Select(FlagSource.Link));
        Assert.Equal((uint)FlagSource.Link, _board.Send(new Telecommand(Opcode.Ping)).Values[3]);
        Assert.Equal([0u, 0u, 0u, 0u], _board.Send(new Telecommand(Opcode.ReadCounters)).Values);
    }

    [Fact]
    public void ConfigureIsAnsweredOnlyWhenTheHopTableIsReady()
    {
        _board.Rig.Link.Send(new CommandEncoder().Encode(Telecommand.Configure(DecoderSettings.ForAir(DataRate.DR9))));
        _board.Settle(mostSteps: 5);
        Assert.False(_board.Loop.HopTable.IsReady);
        Assert.Empty(_board.Packets);
        _board.Settle();
        Assert.True(_board.Loop.HopTable.IsReady);
        Assert.Single(_board.Packets);
    }

    [Fact]
    public void AnInjectedSlotAfterAGapIsAnsweredOnlyWhenItHasBeenDecoded()
    {
        _board.Send(Telecommand.Select(FlagSource.Link));
        _board.Send(Telecommand.Inject(0, Rows.New(288)));
        _board.Packets.Clear();
        _board.Rig.Link.Send(new CommandEncoder().Encode(Telecommand.Inject(10, Rows.New(288))));
        _board.Settle(mostSteps: 5);
        Assert.Empty(_board.Packets);
        _board.Settle();
        Assert.IsType<Reply>(Assert.Single(_board.Packets));
    }

    [Fact]
    public void ResettingTheCountersForgetsTheSlotTimesToo()
    {
        _board.OnTransfer = () => _board.Rig.Clock.Now += 100;
        _board.Slot(Rows.New(288));
        _board.Send(new Telecommand(Opcode.ResetCounters));
        _board.Send(new Telecommand(Opcode.ReadCounters));
        Assert.Equal(0u, _board.Packets.OfType<Housekeeping>().Single().WorstSlotMicroseconds);
    }

    [Fact]
    public void AReadThatThrowsIsCountedAndLetsTheLoopIdle()
    {
        _board.LinkThrows = true;
        Assert.False(_board.Loop.Step());
        Assert.Equal(1, _board[Counter.LinkErrors]);
    }

    [Fact]
    public void APinnedEffortIsReportedWithTheSettingsAndOutlastsAReset()
    {
        _board.Send(Telecommand.SetEffort(3));
        _board.Send(new Telecommand(Opcode.ResetCounters));
        _board.Send(new Telecommand(Opcode.ReadSettings));
        SettingsReport report = _board.Packets.OfType<SettingsReport>().Single();
        Assert.Equal((3, DecoderSettings.UsualGuard), (report.PinnedEffort, report.Settings.Guard));
        Assert.Equal(7, _board[Counter.EffortGivenUp]);
    }
}
