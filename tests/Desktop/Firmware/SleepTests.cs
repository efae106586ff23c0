using OnboardDecoder.Profiling;

namespace OnboardDecoder.Tests;

public class SleepTests
{
    [Theory]
    [InlineData(0.0, 0.3)]
    [InlineData(0.5, 0.6)]
    public void TheLongestSleepCostsNoSlotNoEffortAndNoFrame(double framesPerSlot, double mostAwake)
    {
        Pass pass = StandardPasses.Orbit(framesPerSlot, bothRates: true, slots: 200);
        Cost awake = Measure(pass.Settings, pass.Matrix, BoardModel.EstimatedSpeed, sleepSlots: 0);
        Cost asleep = Measure(pass.Settings, pass.Matrix, BoardModel.EstimatedSpeed, LowPower.MostSlots);

        Assert.Equal((0, 0, 0), (asleep.SlotsLost, asleep.SlotsShed, asleep.AllocatedBytes));
        Assert.Equal(awake.Detections, asleep.Detections);
        Assert.Equal(1, awake.AwakeShare);
        Assert.InRange(asleep.AwakeShare, awake.BusyShare, Math.Min(mostAwake, awake.BusyShare + 0.08));
    }

    [Theory]
    [InlineData(50_000)]
    [InlineData(125_000)]
    public void HeavyTrafficCostsNoSlotAtTheLongestSleep(int speed)
    {
        Pass pass = StandardPasses.Orbit(4, bothRates: true, slots: 200);
        Cost asleep = Measure(pass.Settings, pass.Matrix, speed, LowPower.MostSlots);
        Cost awake = Measure(pass.Settings, pass.Matrix, speed, sleepSlots: 0);

        Assert.Equal(0, asleep.SlotsLost);

        // Both boards shed work here, and not in the same slots.
        Assert.InRange(asleep.Detections, 0.9 * awake.Detections, 1.2 * awake.Detections);
    }

    [Theory]
    [InlineData(50_000)]
    [InlineData(125_000)]
    public void TheDearestSlotsCostNoSlotWhereverTheyFallInASleep(int speed)
    {
        // Three grids of eight match every sequence. The period is odd, so the bursts begin all over the batches.
        const int QuietSlots = 73;
        const int Period = QuietSlots + 14;
        DecoderSettings settings = StandardPasses.Orbit(0, bothRates: true, slots: 50).Settings;
        var matrix = new FlagMatrix(LowPower.MostSlots * Period, settings.Columns);
        for (int slot = 0; slot < matrix.Slots; slot++)
        {
            for (int column = 0; column < matrix.Columns; column++)
                matrix[slot, column] = slot % Period >= QuietSlots && column % 8 < 3;
        }

        Cost cost = Measure(settings, matrix, speed, LowPower.MostSlots);
        Assert.InRange(cost.IlPerSlotMax, 100_000, 300_000);
        Assert.InRange(cost.AwakeShare, 0, 0.95);
        Assert.Equal(0, cost.SlotsLost);
    }

    [Fact]
    public void ABoardWithoutAPowerPortRefusesToSleepOrReboot()
    {
        var board = new FaultyBoard(new DecoderSettings { Fragments = 30 });
        Assert.Equal(ReplyStatus.WrongState, board.Send(new Telecommand(Opcode.Reboot)).Status);
        Assert.Equal(ReplyStatus.WrongState, board.Send(Telecommand.SetSleep(1)).Status);
        Assert.Equal(ReplyStatus.OutOfRange, board.Send(Telecommand.SetSleep(LowPower.MostSlots + 1)).Status);
        Assert.Equal(0, board[Counter.ChangesSinceBoot]);
    }

    private static Cost Measure(DecoderSettings settings, FlagMatrix matrix, int speed, int sleepSlots) =>
        CostMeter.MeasureOn(
            new BoardModel { InstructionsPerSlot = speed, SleepSlots = sleepSlots },
            settings,
            [matrix.Reader()]
        );
}
