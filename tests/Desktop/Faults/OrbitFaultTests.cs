namespace OnboardDecoder.Tests;

/// <summary>
/// The faults of <see cref="FaultTests"/> in a busy orbit, on a board that is too slow for it and so is shedding work.
/// Each lasts from slot 100 to slot 130. It must be counted and invent few frames, and the board must then do as well
/// as before.
/// </summary>
public class OrbitFaultTests
{
    private const int From = 100;
    private const int Until = 130;
    private const int Recovered = 200;
    private const int FlushSlots = 80;

    private static readonly Pass Traffic = StandardPasses.Orbit(2, bothRates: true, slots: 500);
    private static readonly List<Frame> Undisturbed = Play((board, _, row) => board.Slot(row)).Frames;
    private static readonly ushort[] Jam = [.. Enumerable.Repeat(ushort.MaxValue, 23)];

    [Theory]
    [InlineData(nameof(BusFault.StuckLow), Counter.SpiStatusErrors)]
    [InlineData(nameof(BusFault.StuckHigh), Counter.SpiStatusErrors)]
    [InlineData(nameof(BusFault.Corrupt), Counter.SpiRecordErrors)]
    [InlineData(nameof(BusFault.Throwing), Counter.SpiExceptions)]
    [InlineData(nameof(BusFault.Repeating), Counter.SlotsRepeated)]
    public void ABadBus(string fault, Counter counter) =>
        AssertSurvives(counter, (board, slot) =>
            board.Bus = During(slot) ? Enum.Parse<BusFault>(fault) : BusFault.None
        );

    [Fact]
    public void AConcentratorThatResets() => AssertSurvives(Counter.ConcentratorResets, (board, slot) =>
        {
            if (slot != From)
                return;
            board.Rig.Concentrator.Reset();
            board.Rig.Concentrator.SlotCounter = From;
        });

    [Fact]
    public void AStalledUart() =>
        AssertSurvives(Counter.LinkStalls, (board, slot) =>
            board.Rig.Link.BytesPerWrite = During(slot) ? 0 : int.MaxValue
        );

    [Fact]
    public void AUartThatThrows() =>
        AssertSurvives(Counter.LinkErrors, (board, slot) => board.LinkThrows = During(slot));

    [Fact]
    public void GarbageOnTheUplink()
    {
        var random = new Random(1);
        AssertSurvives(Counter.FramingErrors, (board, slot) =>
            board.Rig.Link.Send(random.GetItems<byte>([0, 1, 0xC0, 0xDB], During(slot) ? 100 : 0))
        );
    }

    [Fact]
    public void FlippedHops() => AssertSurvives(Counter.TableRepairs, (board, slot) =>
        {
            if (During(slot))
                board.Loop.HopTable.Hops(3 * slot - 2 * From)[slot % 40] ^= (byte)(1 << slot % 8);
        });

    [Fact]
    public void AJammedBand() =>
        AssertRecovered(Play((board, slot, row) => board.Slot(During(slot) ? Jam : row)), Counter.SlotsJammed);

    [Fact]
    public void MissedSlots()
    {
        FaultyBoard board = Play(
            (board, slot, row) =>
            {
                if (During(slot))
                    board.Rig.Concentrator.SlotCounter++;
                else
                    board.Slot(row);
            }
        );
        AssertRecovered(board, Counter.SlotsMissed);
    }

    [Fact]
    public void ABoardThatAllButStops() =>
        AssertSurvives(Counter.FifoOverflows, (board, slot) => board.Slowness = During(slot) ? 40 : 1.4);

    [Theory]
    [InlineData(uint.MaxValue - From)]
    [InlineData(int.MaxValue - From)]
    public void TheSlotCounterAndTheClockWrap(uint firstSlot)
    {
        FaultyBoard board = Play(
            (board, slot, row) =>
            {
                if (slot == 0)
                {
                    board.Rig.Concentrator.SlotCounter = firstSlot;
                    board.Rig.Clock.Now = int.MaxValue - Until * DataRates.SlotMicroseconds;
                }

                board.Slot(row);
            }
        );
        Assert.Equal(Undisturbed, board.Frames.Select(frame => frame with { Slot = (uint)(frame.Slot - firstSlot) }));
    }

    private static bool During(int slot) => slot is >= From and < Until;

    private static FaultyBoard Play(Action<FaultyBoard, int, ushort[]> playSlot)
    {
        var board = new FaultyBoard(Traffic.Settings) { Slowness = 1.4 };
        for (int slot = 0; slot < Traffic.Matrix.Slots + FlushSlots; slot++)
            playSlot(board, slot, Traffic.RowOrBlank(slot));
        return board;
    }

    private static void AssertSurvives(Counter counter, Action<FaultyBoard, int> beforeSlot)
    {
        FaultyBoard board = Play(
            (board, slot, row) =>
            {
                beforeSlot(board, slot);
                board.Slot(row);
            }
        );
        AssertRecovered(board, counter);
    }

    private static void AssertRecovered(FaultyBoard board, Counter counter)
    {
        Housekeeping health = board.Packets.OfType<Housekeeping>().Last();
        Assert.True(health[counter] > 0, $"{counter} was not reported.");
        Assert.True(health[Counter.SequencesSkipped] > 0, "The board was not shedding.");
        Assert.Equal(0u, health[Counter.DecoderFaults]);

        static int RealAfterwards(List<Frame> frames) =>
            Score.Of(frames.Where(frame => frame.Slot >= Recovered), Traffic.Truth, 1).TruePositives;
        static int Invented(List<Frame> frames) =>
            Score.Of(frames.Where(frame => frame.Slot < Recovered), Traffic.Truth, 1).FalsePositives;
        Assert.InRange(RealAfterwards(board.Frames), 0.9 * RealAfterwards(Undisturbed), Traffic.Truth.Count);
        Assert.InRange(Invented(board.Frames), 0, Invented(Undisturbed) + 8);
        Assert.DoesNotContain(board.Packets.OfType<Housekeeping>().Skip(3), later =>
            later[Counter.SlotsMissed] != health[Counter.SlotsMissed]
        );
    }
}
