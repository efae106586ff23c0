namespace OnboardDecoder.Tests;

/// <summary>The choice of effort, on a clock that the test moves.</summary>
public class PacerTests
{
    private const int Slot = DataRates.SlotMicroseconds;

    private readonly Clock _clock = new() { Now = int.MaxValue - 5 * Slot };
    private readonly Counters _counters = new();
    private readonly Pacer _pacer;
    private int _slot = 1000;

    public PacerTests()
    {
        _pacer = new Pacer(_clock, _counters);
        _pacer.Restart(sourceWaits: false);
        _pacer.Choose(_slot);
    }

    [Fact]
    public void EachSlotOfBacklogBeyondTwoCostsAStepAndComesBackAsItIsWorkedOff()
    {
        int[] falling = [.. Enumerable.Range(0, 18).Select(_ => After(2 * Slot))];
        Assert.Equal([10, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0, 0, 0, 0, 0, 0, 0], falling);
        Assert.Equal((16, 10), (_counters.Read(Counter.SlotsShed), _counters.Read(Counter.EffortGivenUp)));

        // The backlog cannot have passed the FIFO's 16 slots.
        int[] rising = [.. Enumerable.Range(0, 15).Select(_ => After(0))];
        Assert.Equal([0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 10], rising);
        Assert.Equal(0, _counters.Read(Counter.EffortGivenUp));
    }

    [Fact]
    public void TimeToSpareIsNotSavedUp()
    {
        for (int quick = 0; quick < 20; quick++)
            After(0);
        Assert.Equal(8, After(5 * Slot));
    }

    [Theory]
    [InlineData(2, Slot, 1, 10)]
    [InlineData(2, 2 * Slot - 1, 1, 10)]
    [InlineData(2, 2 * Slot, 1, 6)]
    [InlineData(2, Slot, 0, 6)]
    [InlineData(1, Slot, 1, 6)]
    public void OnlyTwoIdleSpellsAndASlotOnTimeProveTheFifoEmpty(int idleSpells, int elapsed, int slots, int effort)
    {
        Assert.Equal(6, After(7 * Slot));
        if (idleSpells == 2)
            _pacer.NoteIdle();
        Assert.Equal(6, After(2 * Slot + 1, slots: 2));

        _pacer.NoteIdle();
        Assert.Equal(effort, After(elapsed, slots));
    }

    [Theory]
    [InlineData(Slot, 0)]
    [InlineData(1000, 10)]
    public void AnOverflowMeansAFullFifoButAQuickBoardNeedNotShed(int elapsed, int effort)
    {
        _pacer.NoteOverflow(droppedSlots: 30);
        Assert.Equal(effort, After(elapsed, slots: 31));
    }

    [Theory]
    [InlineData(-17, 6)]
    [InlineData(10_001, 6)]
    [InlineData(10_000, 10)]
    [InlineData(-16, 0)]
    public void AWildJumpOfTheCounterCountsAsOneSlot(int slots, int effort)
    {
        After(7 * Slot);
        Assert.Equal(effort, After(Slot, slots));
    }

    [Fact]
    public void AClockThatGoesBackClearsTheBacklog()
    {
        After(9 * Slot);
        Assert.Equal(10, After(-1));
    }

    [Fact]
    public void APinHoldsAndASourceThatWaitsBuildsNoBacklog()
    {
        _pacer.Pin(3);
        Assert.Equal(7, _counters.Read(Counter.EffortGivenUp));
        Assert.Equal(3, After(50 * Slot));

        _pacer.Pin(Effort.Automatic);
        Assert.Equal(10, After(50 * Slot));
        Assert.Equal(0, After(50 * Slot));

        _pacer.Restart(sourceWaits: true);
        Assert.Equal((10, 10), (After(50 * Slot), After(50 * Slot)));
    }

    private int After(int microseconds, int slots = 1)
    {
        _clock.Now += microseconds;
        _slot += slots;
        return _pacer.Choose(_slot);
    }

    private sealed class Clock : IClock
    {
        public int Now { get; set; }

        public int Microseconds() => Now;

        public void Idle() => Now++;
    }
}
