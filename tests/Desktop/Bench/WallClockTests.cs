namespace OnboardDecoder.Tests;

/// <summary>The times of frames, from made-up arrivals. No real time passes.</summary>
public class WallClockTests
{
    private const double SlotSeconds = 0.1024;
    private const uint Age = 40;
    private static readonly DateTime Start = new(2026, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    private readonly PacketDater _dater;
    private readonly Queue<double> _truths = [];
    private readonly List<double> _errors = [];

    public WallClockTests()
    {
        _dater = new PacketDater(
            (packet, clock) =>
            {
                DateTime utc = clock.StartOf((uint)((Detections)packet).Frames[0].Slot);
                _errors.Add((utc - Start).TotalSeconds - _truths.Dequeue());
            }
        );
        _dater.Reach(Start);
    }

    [Theory]
    [InlineData(0u)]
    [InlineData(uint.MaxValue - 50)]
    public void ABacklogAndAWrapChangeNothing(uint first)
    {
        for (uint slot = 0; slot < 300; slot++)
            Report(first + slot, slot * SlotSeconds, delay: Math.Max(0, slot - 100.0) * 0.05);
        AssertWithin(0.02);
    }

    [Fact]
    public void BatchesOfTheLowPowerModeAreSpreadOutAgain()
    {
        for (uint slot = 0; slot < 100; slot++)
            Report(slot, slot * SlotSeconds, delay: (7 - slot % 8) * SlotSeconds);
        AssertWithin(0.01);
    }

    [Fact]
    public void PacketsThatWaitedInTheBufferAreDatedByALaterOne()
    {
        Report(1000, -600, delay: 600);
        Report(1000 + 5900, -600 + 5900 * SlotSeconds, delay: 0);
        AssertWithin(0.01);
        Assert.Equal(0, _dater.DoubtfulFrames);
    }

    [Fact]
    public void WithoutALaterOneTheyAreReleasedAndCalledDoubtful()
    {
        Report(1000, -600, delay: 600);
        _dater.Reach(Start.AddSeconds(10));
        Assert.Single(_errors);
        Assert.Equal(1, _dater.DoubtfulFrames);
    }

    [Theory]
    [InlineData(1.0001)]
    [InlineData(0.9999)]
    public void ADayOfDriftIsFollowed(double rate)
    {
        for (uint slot = 0; slot < 850_000; slot += 500)
            Report(slot, slot * SlotSeconds * rate, delay: 0);
        AssertWithin(0.02);
    }

    [Theory]
    [InlineData(5000u, 0u, false)]
    [InlineData(0u, 70u, false)]
    [InlineData(0u, 9000u, true)]
    [InlineData(5000u, 5020u, true)]
    public void ACounterThatBeginsAnewGetsANewClock(uint before, uint after, bool isBoardReset)
    {
        for (uint slot = 0; slot < 50; slot++)
            Report(before + slot, slot * SlotSeconds, delay: 0);
        if (isBoardReset)
            _dater.NoteReset();
        for (uint slot = 0; slot < 50; slot++)
            Report(after + slot, 15 + slot * SlotSeconds, delay: 0);
        AssertWithin(0.01);
    }

    [Fact]
    public void TheBlankSlotsAfterARestartDoNotMoveTheClock()
    {
        for (uint slot = 0; slot < 140; slot++)
            Report(slot, slot * SlotSeconds, delay: slot < 110 ? 0 : (100.0 - slot) * SlotSeconds * 0.9);
        AssertWithin(0.01);
    }

    private void Report(uint slot, double slotEnd, double delay)
    {
        _truths.Enqueue(slotEnd - (Age + 1) * SlotSeconds);
        _dater.Reach(Start.AddSeconds(slotEnd + delay));
        _dater.Add(new Detections(slot, 0, [new Frame(slot - Age, 1, 0, 30)]));
    }

    private void AssertWithin(double seconds)
    {
        _dater.Flush();
        Assert.Empty(_truths);
        Assert.All(_errors, error => Assert.InRange(error, -seconds, seconds));
    }
}
