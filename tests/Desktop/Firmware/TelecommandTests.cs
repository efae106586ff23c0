namespace OnboardDecoder.Tests;

public class TelecommandTests
{
    private readonly FaultyBoard _board = new(
        new DecoderSettings { Fragments = 30 },
        new MemoryPlan().Include(DataRate.DR10)
    );

    [Fact]
    public void PingGivesTheReleasesVersion()
    {
        Version release = typeof(SlotLoop).Assembly.GetName().Version;
        Assert.Equal(
            [(uint)(release.Major << 16 | release.Minor << 8 | release.Build), 4096, 1, 0],
            _board.Send(new Telecommand(Opcode.Ping)).Values
        );
    }

    [Fact]
    public void ReconfiguringAllocatesNothingAndDecodesAtTheNewRate()
    {
        Pass[] passes =
        [
            StandardPasses.Slotted(DataRate.DR10, 0.3, 50),
            SlottedTraffic.AtOccupancy(new Random(1), new DecoderSettings { Fragments = 33, Depth = 3 }, 50, 0.3),
        ];
        _board.Send(Telecommand.Select(FlagSource.Link));
        long before = 0;
        for (int round = 0; round < 20; round++)
        {
            before = round == 2 ? _board.AllocatedInSteps : before;
            Pass pass = passes[round % 2];
            _board.Packets.Clear();
            Assert.Equal(ReplyStatus.Done, _board.Send(Telecommand.Configure(pass.Settings)).Status);
            for (int slot = 0; slot < 50 + pass.Settings.Delay; slot++)
                _board.Send(Telecommand.Inject((uint)slot, pass.Matrix.Row(Math.Min(slot, 49)), blank: slot >= 50));
            Assert.Equal(pass.Truth.Distinct(), _board.Frames.Order());
        }

        Assert.Equal(before, _board.AllocatedInSteps);
    }

    [Fact]
    public void TheWatchdogIsFedWhileAHopTableIsMade()
    {
        _board.Send(Telecommand.Configure(new DecoderSettings { DataRate = DataRate.DR11, Fragments = 9 }));
        Assert.Equal(512 / 4, _board.Rig.Watchdog.Toggles);
        Assert.Equal(688, _board.Rig.Concentrator.RunningColumns(0));
    }

    [Fact]
    public void ARefusedCommandSaysWhyAndChangesNothing()
    {
        Assert.Equal(
            ReplyStatus.NoMemory,
            _board.Send(Telecommand.Configure(new DecoderSettings { DataRate = DataRate.DR5, Fragments = 9 })).Status
        );
        Assert.Equal(
            ReplyStatus.OutOfRange,
            _board.Send(Telecommand.Configure(new DecoderSettings { DataRate = DataRate.Custom, Fragments = 9 })).Status
        );
        Assert.Equal(
            ReplyStatus.OutOfRange,
            _board.Send(Telecommand.Configure(new DecoderSettings { Fragments = 9, Depth = 9 })).Status
        );
        Assert.Equal(ReplyStatus.OutOfRange, _board.Send(new Telecommand(Opcode.SelectSource, 2)).Status);
        Assert.Equal(ReplyStatus.BadLength, _board.Send(new Telecommand(Opcode.Ping, 1)).Status);
        Assert.Equal(ReplyStatus.Unknown, _board.Send(new Telecommand((Opcode)99)).Status);
        Assert.Equal(ReplyStatus.WrongState, _board.Send(Telecommand.Inject(0, Rows.New(280))).Status);
        Assert.Equal(7, _board[Counter.CommandsRejected]);
        Assert.Equal(280, _board.Rig.Concentrator.RunningColumns(0));
    }

    [Fact]
    public void CountersCanBeReadAndReset()
    {
        _board.Slot(null);
        _board.Send(new Telecommand(Opcode.ReadCounters));
        _board.Send(new Telecommand(Opcode.ResetCounters));
        _board.Send(new Telecommand(Opcode.ReadCounters));
        Assert.Equal([1u, 0u], _board.Packets.OfType<Housekeeping>().Select(health => health[Counter.Slots]));
    }

    [Theory]
    [InlineData(nameof(BusFault.None), 0)]
    [InlineData(nameof(BusFault.StuckLow), 64)]
    [InlineData(nameof(BusFault.StuckHigh), 64)]
    [InlineData(nameof(BusFault.Throwing), 64)]
    public void TheReadBackTestFindsABadBus(string fault, uint errors)
    {
        _board.Bus = Enum.Parse<BusFault>(fault);
        Assert.Equal(errors, _board.Send(new Telecommand(Opcode.TestSpi, 64)).Values[0]);
    }

    [Fact]
    public void TheBenchmarkTimesRealisticTrafficAndLeavesNoTrace()
    {
        var rig = new Rig();
        var settings = new DecoderSettings { Fragments = 30 };
        var loop = new SlotLoop(
            new BoardPorts(rig.Concentrator, rig.Link, new TickingClock(), rig.Marker, rig.Watchdog, new UnknownHeap()),
            settings,
            new MemoryPlan().Include(settings)
        );
        rig.Link.Send(new CommandEncoder().Encode(new Telecommand(Opcode.Benchmark, 200, 85)));
        List<Telemetry> packets = [];
        while (loop.Step())
            rig.Link.Drain(new TelemetryParser(packets.Add).Feed);
        Reply reply = Assert.IsType<Reply>(Assert.Single(packets));
        Assert.Equal([700u, 700u], reply.Values.Take(2));
        Assert.InRange(reply.Values[2], 1650u, 1750u);
        Assert.InRange(reply.Values[3], 580u, 620u);
        Assert.Equal(0, loop.Counters.Read(Counter.Slots) + loop.Counters.Read(Counter.Detections));
        Assert.Equal(280, rig.Concentrator.RunningColumns(0));
    }

    [Fact]
    public void TheMarkerIsHighWhileASlotIsWorkedOnAndHousekeepingReportsTheTimes()
    {
        List<bool> levels = [];
        foreach (int microseconds in new[] { 1_000, 110_000, 3_000 })
        {
            _board.OnTransfer = () =>
            {
                levels.Add(_board.Rig.Marker.IsHigh);
                _board.Rig.Clock.Now += _board.Rig.Marker.IsHigh ? microseconds : 0;
            };
            _board.Slot(Rows.New(280));
        }

        // For each slot: the poll that finds it, the read of its record, and the poll that finds no other.
        Assert.Equal([false, true, false, false, true, false, false, true, false], levels);
        _board.Send(new Telecommand(Opcode.ReadCounters));
        Housekeeping health = _board.Packets.OfType<Housekeeping>().Single();
        Assert.Equal(
            (38_000u, 110_000u, 1u),
            (health.MeanSlotMicroseconds, health.WorstSlotMicroseconds, health[Counter.Overruns])
        );
    }

    [Fact]
    public void TheLoopIdlesOnlyWhenThereIsNothingToDo()
    {
        _board.Rig.Concentrator.EndSlot();
        _board.Loop.StepOrIdle();
        Assert.Equal(0, _board.Rig.Clock.Now);
        _board.Loop.StepOrIdle();
        Assert.Equal(10_000, _board.Rig.Clock.Now);
    }

    private sealed class TickingClock : IClock
    {
        private int _now;

        public int Microseconds() => _now += 700;

        public void Idle() => throw new InvalidOperationException();
    }
}
