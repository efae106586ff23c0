namespace OnboardDecoder.Tests;

/// <summary>What the board remembers between telecommands, and what it counts when it must give work up.</summary>
public class BoardStateTests
{
    private static readonly DecoderSettings Air = DecoderSettings.ForAir(DataRate.DR8);

    [Fact]
    public void EachChangeIsCountedAndReportedAndOutlastsAResetOfTheCounters()
    {
        var board = new FaultyBoard(DecoderSettings.ForAir(DataRate.DR8));
        Telecommand[] changes =
        [
            Telecommand.Configure(Air),
            Telecommand.SetEffort(4),
            Telecommand.SetRecording(true),
            Telecommand.Select(FlagSource.Link),
        ];
        Assert.False(StateOf(board).IsRecording);
        Assert.All(changes, change => Assert.Equal(ReplyStatus.Done, board.Send(change).Status));
        Assert.Equal(ReplyStatus.OutOfRange, board.Send(new Telecommand(Opcode.SetRecording, 2)).Status);
        board.Send(new Telecommand(Opcode.ResetCounters));

        SettingsReport state = StateOf(board);
        Assert.Equal(
            (4u, 4, true, FlagSource.Link),
            (state.ChangesSinceBoot, state.PinnedEffort, state.IsRecording, state.Source)
        );
        uint[] expected = [SlotLoop.FirmwareVersion, (uint)board.ReceiveBufferBytes, 1, (uint)FlagSource.Link];
        Assert.Equal(expected, board.Send(new Telecommand(Opcode.Ping)).Values);
    }

    [Fact]
    public void OnlyTheLastAnswerCanBeSentAgainAndItsCommandIsNotRepeated()
    {
        var board = new FaultyBoard(DecoderSettings.ForAir(DataRate.DR8), new MemoryPlan { CanResend = true });
        int earlier = board.Send(new Telecommand(Opcode.Ping)).CommandCount;
        int last = board.Send(Telecommand.SetEffort(4)).CommandCount;

        Assert.Equal(ReplyStatus.Done, board.Send(Telecommand.Resend(last)).Status);
        Assert.Equal(1, board.Parser.Repeated);
        Assert.Equal(ReplyStatus.WrongState, board.Send(Telecommand.Resend(earlier)).Status);
        Assert.Equal(1u, StateOf(board).ChangesSinceBoot);

        var forgetful = new FaultyBoard(DecoderSettings.ForAir(DataRate.DR8));
        Assert.Equal(ReplyStatus.NoMemory, forgetful.Send(Telecommand.Resend(0)).Status);
    }

    [Fact]
    public void ARecordingBoardSendsEachSlotsFlagsUntilItIsToldToStop()
    {
        Pass pass = StandardPasses.Air(DataRate.DR8, 150);
        var board = new FaultyBoard(pass.Settings);
        for (int slot = 0; slot < 30; slot++)
        {
            if (slot is 10 or 20)
                board.Send(Telecommand.SetRecording(slot == 10));
            board.Slot(pass.RowOrBlank(slot));
        }

        IEnumerable<HeardFlags> heard = board.Packets.OfType<HeardFlags>();
        Assert.Equal(Enumerable.Range(10, 10).Select(slot => (uint)slot), heard.Select(flags => flags.Slot));
        Assert.All(heard, flags => Assert.Equal(pass.RowOrBlank((int)flags.Slot), flags.Row));
        Assert.All(heard, flags => Assert.Equal((0, pass.Settings.Columns), (flags.Status, flags.Columns)));
        Assert.Equal(0, board[Counter.SlotsNotRecorded]);
    }

    [Fact]
    public void AnInjectedSlotsReplyCountsItsPacketsAndNoChannelPastTheLastTakesOne()
    {
        Pass pass = StandardPasses.Slotted(DataRate.DR8, occupancy: 0.2, slots: 50);
        var board = new FaultyBoard(pass.Settings);
        board.Send(Telecommand.Select(FlagSource.Link));
        long packets = Enumerable
            .Range(0, 50)
            .Sum(slot => board.Send(Telecommand.InjectInto(0, (uint)slot, pass.Matrix.Row(slot), false)).Values[1]);

        Assert.InRange(packets, 5, 50);
        Assert.Equal(board.Packets.OfType<Detections>().Count(), packets);
        Assert.Equal(
            ReplyStatus.OutOfRange,
            board.Send(Telecommand.InjectInto(1, 50, pass.Matrix.Row(0), false)).Status
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void MatchesPastASlotsLimitAreCountedToTheLast(bool prune)
    {
        Pass pass = StandardPasses.Slotted(DataRate.DR8, occupancy: 0.6, slots: 60);
        int matches = Replay.Decode(pass.Settings, pass.Matrix).Count;
        pass.Settings.Prune = prune;
        var board = new FaultyBoard(pass.Settings, new MemoryPlan { DetectionsPerSlot = 2 });
        for (int slot = 0; slot < 60 + pass.Settings.Delay; slot++)
            board.Slot(pass.RowOrBlank(slot));

        Assert.InRange(board[Counter.OverloadedSlots], 10, 60);
        Assert.Equal(
            matches,
            board.Frames.Count + board[Counter.CandidatesPruned] + board[Counter.DetectionsOverLimit]
        );
        Assert.Equal(board.Frames.Count + board[Counter.DetectionsOverLimit], board[Counter.Detections]);
    }

    [Theory]
    [InlineData(Effort.Full)]
    [InlineData(Effort.None)]
    public void AQuietChannelIsNeverOverloadedAtAnyEffort(int effort)
    {
        var board = new FaultyBoard(DecoderSettings.ForAir(DataRate.DR8));
        board.Send(Telecommand.SetEffort(effort));
        for (int slot = 0; slot < 8; slot++)
            board.Slot(Rows.New(Air.Columns));

        Assert.Equal(0, board[Counter.OverloadedSlots]);

        // Where no frame can begin, no search is due, and so none is skipped.
        Assert.Equal(0, board[Counter.SequencesSkipped]);
    }

    [Theory]
    [InlineData(-17, 8, ReplyStatus.WrongState)]
    [InlineData(-16, 1, ReplyStatus.Done)]
    [InlineData(34, 33, ReplyStatus.Done)]
    [InlineData(35, 8, ReplyStatus.WrongState)]
    [InlineData(0, 34, ReplyStatus.OutOfRange)]
    public void AKnownFrameIsTakenOnlyWhileItCanStillBeExplained(int age, int fragments, ReplyStatus status)
    {
        var board = new FaultyBoard(DecoderSettings.ForAir(DataRate.DR8));
        for (int slot = 0; slot <= 50; slot++)
            board.Slot(Rows.New(Air.Columns));
        Assert.Equal(status, board.Send(Telecommand.Known(new Frame(50 - age, 7, 0, fragments))).Status);

        for (int slot = 0; slot < 2 * Air.Window; slot++)
            board.Slot(Rows.New(Air.Columns));
        Assert.Equal(status == ReplyStatus.Done ? 1 : 0, board[Counter.KnownFrames]);
    }

    [Theory]
    [InlineData(-1, 1)]
    [InlineData(0, 0)]
    [InlineData(17, 0)]
    [InlineData(271, 0)]
    [InlineData(279, 0)]
    public void OneFreeColumnAnywhereShowsThatASlotIsNotJammed(int freeColumn, int jammed)
    {
        var board = new FaultyBoard(new DecoderSettings { Fragments = 30, RejectJammed = true });
        ushort[] row = Rows.New(280);
        foreach (int column in Enumerable.Range(0, 280).Where(column => column != freeColumn))
            Rows.Set(row, column);
        board.Slot(row);
        Assert.Equal(jammed, board[Counter.SlotsJammed]);
    }

    private static SettingsReport StateOf(FaultyBoard board)
    {
        board.Send(new Telecommand(Opcode.ReadSettings));
        return board.Packets.OfType<SettingsReport>().Last();
    }
}
