using OnboardDecoder.Benchmarks;

namespace OnboardDecoder.Tests;

/// <summary>
/// Each fault lasts from slot 100 to slot 130, and must be counted, invent nothing, and leave no trace a window later.
/// </summary>
public class FaultTests
{
    private const int From = 100;
    private const int Until = 130;

    // Short frames under load, so that bad data would soon make a frame that is not there.
    private static readonly Pass Traffic = SlottedTraffic.AtOccupancy(new Random(5), Settings(), 260, 0.45);
    private static readonly List<Frame> Expected = new PlainSearch(Traffic).Run(true);
    private static readonly ushort[] Jam = [.. Enumerable.Repeat(ushort.MaxValue, 17), 0xFF];

    [Theory]
    [InlineData(nameof(BusFault.StuckLow), Counter.SpiStatusErrors)]
    [InlineData(nameof(BusFault.StuckHigh), Counter.SpiStatusErrors)]
    [InlineData(nameof(BusFault.Corrupt), Counter.SpiRecordErrors)]
    [InlineData(nameof(BusFault.Throwing), Counter.SpiExceptions)]
    [InlineData(nameof(BusFault.Repeating), Counter.SlotsRepeated)]
    public void ABadBus(string fault, Counter counter)
    {
        FaultyBoard board = Play(
            (board, slot) => board.Bus = During(slot) ? Enum.Parse<BusFault>(fault) : BusFault.None
        );
        AssertRecovered(board, counter);
        Assert.Equal(Traffic.Matrix.Slots + Settings().Delay, board[Counter.Slots] + board[Counter.SlotsMissed]);
    }

    [Fact]
    public void AShortBusFaultLosesNothingBecauseTheFifoKeepsTheSlots()
    {
        FaultyBoard board = Play(
            (board, slot) => board.Bus = slot is >= From and < From + 10 ? BusFault.StuckHigh : BusFault.None
        );
        Assert.Equal(Expected, board.Frames.Order());
        Assert.True(board[Counter.ConcentratorAbsent] > 0);
    }

    [Fact]
    public void AConcentratorAbsentAtBoot()
    {
        FaultyBoard board = Play(
            (board, slot) => board.Bus = slot < Until - 1 ? BusFault.StuckLow : BusFault.None,
            new FaultyBoard(Settings(), atBoot: BusFault.StuckLow)
        );
        AssertRecovered(board, Counter.ConcentratorAbsent, exactBefore: 0);
        Assert.Contains(board.Packets.OfType<Housekeeping>(), health =>
            health[Counter.ConcentratorAbsent] > 0 && health[Counter.Slots] == 0
        );
    }

    [Theory]
    [InlineData(1_000_000u)]
    [InlineData(uint.MaxValue - Until + 3)]
    public void AConcentratorThatResets(uint firstSlot)
    {
        // In the second case the counter starts again at just the value it would have had, so only the reset tells.
        var board = new FaultyBoard(Settings());
        board.Rig.Concentrator.SlotCounter = firstSlot;
        Play((_, slot) => Do(slot == Until - 2, board.Rig.Concentrator.Reset), board);
        List<Frame> frames =
        [
            .. board.Frames.Select(frame =>
                frame with
                {
                    Slot = frame.Slot >= firstSlot ? frame.Slot - firstSlot : frame.Slot + Until - 2,
                }
            ),
        ];
        AssertRecovered(board, Counter.ConcentratorResets, frames);
        Assert.Equal(1, board[Counter.CounterRestarts]);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    [InlineData(30)]
    public void MissedSlots(int missed)
    {
        FaultyBoard board = Play(
            row: (board, slot, row) =>
            {
                if (slot >= Until - missed && slot < Until)
                    board.Rig.Concentrator.SlotCounter++;
                else
                    board.Slot(row);
            }
        );
        AssertRecovered(board, Counter.SlotsMissed, exactBefore: Until - missed);
        Assert.Equal(missed, board[Counter.SlotsMissed]);
    }

    [Fact]
    public void AFirmwareTooSlowForTheFifo()
    {
        FaultyBoard board = Play(
            row: (board, slot, row) =>
            {
                board.Rig.EndSlot(row);
                board.Settle(During(slot) ? 0 : 100);
            }
        );
        AssertRecovered(board, Counter.FifoOverflows);
        Assert.Equal(Until - From + 1 - EnergyRegisters.FifoDepth, board[Counter.SlotsMissed]);
    }

    [Theory]
    [InlineData(uint.MaxValue - From)]
    [InlineData(int.MaxValue - From)]
    public void TheSlotCounterTheClockAndTheCountersWrap(uint firstSlot)
    {
        var board = new FaultyBoard(Settings());
        board.Rig.Concentrator.SlotCounter = firstSlot;
        board.Rig.Clock.Now = int.MaxValue - From * DataRates.SlotMicroseconds;
        board.Loop.Counters.Add(Counter.Detections, -50);
        Play(board: board);
        Assert.Equal(
            Expected,
            board.Frames.Select(frame => frame with { Slot = (uint)(frame.Slot - firstSlot) }).Order()
        );
        Assert.Equal(5, board.Packets.OfType<Housekeeping>().Count());
        board.Send(new Telecommand(Opcode.ReadCounters));
        Housekeeping health = board.Packets.OfType<Housekeeping>().Last();
        Assert.Equal(Expected.Count - 50, (int)health[Counter.Detections]);
        Assert.Empty(health.Faults);
    }

    [Fact]
    public void AStalledUart()
    {
        FaultyBoard board = Play(
            (board, slot) => board.Rig.Link.BytesPerWrite = slot is >= From - 30 and < Until ? 0 : int.MaxValue
        );
        AssertRecovered(board, Counter.LinkStalls, exactBefore: From - 40);
        Assert.Equal(Expected.Count - board.Frames.Count, board[Counter.DetectionsDropped]);
        Assert.Equal(board[Counter.PacketsDropped], board.Parser.Lost);
        Assert.True(board.Parser.Lost > 0);
    }

    [Fact]
    public void AUartThatThrowsInTheMiddleOfWrites()
    {
        FaultyBoard board = Play((board, slot) => board.LinkThrows = During(slot));
        AssertRecovered(board, Counter.LinkErrors);
        Assert.Equal(Expected.Count - board.Frames.Count, board[Counter.DetectionsDropped]);
        Assert.True(board.Parser.Repeated > 0);
    }

    [Fact]
    public void GarbageOnTheUplink()
    {
        var random = new Random(1);
        FaultyBoard board = Play(
            (board, slot) =>
                Do(During(slot), () => board.Rig.Link.Send(random.GetItems<byte>([0, 1, 0xC0, 0xDB, 0xDC, 0x11], 300)))
        );
        AssertRecovered(board, Counter.FramingErrors);
        Assert.Equal(Expected, board.Frames.Order());
        Assert.Equal(ReplyStatus.Done, board.Send(new Telecommand(Opcode.Ping)).Status);
    }

    [Fact]
    public void AJammedBand()
    {
        FaultyBoard board = Play(row: (board, slot, row) => board.Slot(During(slot) ? Jam : row));
        AssertRecovered(board, Counter.SlotsJammed);
        Assert.Equal(Until - From, board[Counter.SlotsJammed]);
    }

    [Fact]
    public void AJammedBandThatIsNotRejectedCostsBoundedWorkAndIsReportedAsOverload()
    {
        var jammed = new FlagMatrix(0, 280);
        for (int slot = 0; slot < 100; slot++)
            jammed.Append(Jam);
        Profiling.Cost cost = Profiling.CostMeter.Measure(new DecoderSettings { Fragments = 30 }, [jammed.Reader()]);
        Assert.InRange(cost.IlPerSlotMax, 10_000, 55_000);
        Assert.Equal(71 * 384 * 8, cost.Detections);
        Assert.InRange(cost.Losses[nameof(Counter.OverloadedSlots)], 71u, 78u);
        Assert.InRange(cost.Detections - cost.Losses[nameof(Counter.DetectionsOverLimit)], 71 * 256, 78 * 256);
    }

    [Fact]
    public void AFlippedBitAnywhereInAHopSequence()
    {
        var random = new Random(3);
        for (int bit = 0; bit < 8 * 32; bit += bit < 80 ? 1 : 7)
        {
            int sequence = random.Next(384);
            FaultyBoard board = Play(
                (board, slot) =>
                    Do(slot == Until, () => board.Loop.HopTable.Hops(sequence)[bit / 8] ^= (byte)(1 << bit % 8))
            );
            AssertRecovered(board, Counter.TableRepairs, exactFrom: Until + Settings().Delay);
            Assert.Equal(new FaultyBoard(Settings()).Loop.HopTable.Hops(sequence), board.Loop.HopTable.Hops(sequence));
            Assert.Equal(0, board[Counter.DecoderFaults]);
        }
    }

    [Fact]
    public void TheScrubReachesEverySequenceWithinAWindowOfSilence()
    {
        var board = new FaultyBoard(Settings());
        for (int sequence = 0; sequence < 384; sequence++)
            board.Loop.HopTable.Hops(sequence)[9] ^= 1;
        for (int slot = 0; slot < Settings().Window; slot++)
            board.Slot(Rows.New(280));
        Assert.Equal(384, board[Counter.TableRepairs]);
    }

    [Theory]
    [InlineData("no slots")]
    [InlineData(nameof(BusFault.StuckHigh))]
    [InlineData(nameof(BusFault.Throwing))]
    [InlineData(nameof(BusFault.Repeating))]
    [InlineData("stalled UART")]
    public void TheWatchdogPinStopsWithoutProgressAndResumesWithIt(string fault)
    {
        long[] toggles = new long[Traffic.Matrix.Slots + Settings().Delay];
        Play(
            row: (board, slot, row) =>
            {
                board.Bus = During(slot) && Enum.TryParse(fault, out BusFault bus) ? bus : BusFault.None;
                board.Rig.Link.BytesPerWrite = During(slot) && fault == "stalled UART" ? 0 : int.MaxValue;
                board.Rig.Link.Send(new CommandEncoder().Encode(new Telecommand(Opcode.Ping)));
                if (During(slot) && fault == "no slots")
                    board.Settle();
                else
                    board.Slot(row);
                toggles[slot] = board.Rig.Watchdog.Toggles;
            }
        );
        Assert.Equal(From, toggles[From - 1]);
        Assert.Equal(From, toggles[Until - 1]);
        Assert.Equal(10, toggles[Until + 20] - toggles[Until + 10]);
    }

    private static DecoderSettings Settings() => new() { Fragments = 10, RejectJammed = true };

    private static bool During(int slot) => slot is >= From and < Until;

    private static void Do(bool now, Action action)
    {
        if (now)
            action();
    }

    private static FaultyBoard Play(
        Action<FaultyBoard, int> beforeSlot = null,
        FaultyBoard board = null,
        Action<FaultyBoard, int, ushort[]> row = null
    )
    {
        board ??= new FaultyBoard(Settings());
        row ??= (board, _, flags) => board.Slot(flags);
        for (int slot = 0; slot < Traffic.Matrix.Slots + Settings().Delay; slot++)
        {
            beforeSlot?.Invoke(board, slot);
            row(board, slot, Traffic.RowOrBlank(slot));
        }

        return board;
    }

    private static void AssertRecovered(
        FaultyBoard board,
        Counter counter,
        List<Frame> frames = null,
        int exactBefore = From,
        int exactFrom = Until
    )
    {
        frames ??= board.Frames;
        Assert.True(board.Packets.OfType<Housekeeping>().Last()[counter] > 0, $"{counter} was not reported.");
        Assert.Empty(frames.Except(Expected));
        Assert.Equal(frames.Count, frames.Distinct().Count());
        Assert.Empty(
            Expected
                .Where(frame => frame.Slot + frame.Fragments <= exactBefore || frame.Slot >= exactFrom)
                .Except(frames)
        );
    }
}
