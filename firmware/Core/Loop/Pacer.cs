using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// Chooses the effort for each slot of real air, so that a board of any speed keeps up with its concentrator. It sets
/// the clock against the slot counter to learn how many slots wait in the FIFO. The more there are, the less it does,
/// and so the backlog settles where a slot's work takes one slot.
/// </summary>
internal sealed class Pacer(IClock clock, Counters counters)
{
    // A dear slot may put the board this many slots behind for nothing. Each further one costs a step of effort, which
    // leaves four places of the FIFO free when the effort reaches none.
    private const int FreeSlots = 2;
    private const int FullFifoMicroseconds = EnergyRegisters.FifoDepth * DataRates.SlotMicroseconds;

    // A board that is this quick will soon be rid of a backlog that something else caused, such as a fault of the bus.
    private const int QuickStepsPerSlot = 8;
    private const int QuickMicroseconds = DataRates.SlotMicroseconds / QuickStepsPerSlot / MemoryPlan.MaxChannels;

    // A backlog that was chosen is forgiven, but less and less: by a slot in so many. A board that cannot work it off
    // even at that pace is as good as overloaded.
    private const int SlotsToForgetOne = 16;

    // A jump of the slot counter by more than this tells nothing of time, and would overflow.
    private const int LongestGapSlots = 10_000;

    private int _effort = Effort.Full;
    private bool _sourceWaits;
    private bool _hasBegun;
    private bool _hasIdled;
    private bool _idledBefore;
    private int _lastSlot;
    private int _lastMicroseconds;
    private int _backlogMicroseconds;

    // The part of the backlog that is due to a sleep.
    private int _chosenMicroseconds;

    /// <summary>The effort that a telecommand has pinned, or <see cref="Effort.Automatic"/>.</summary>
    internal int Pinned { get; private set; } = Effort.Automatic;

    internal void Pin(int effort)
    {
        Pinned = effort;
        Restart(_sourceWaits);
    }

    /// <summary>
    /// Starts with no backlog. A source that waits for the decoder, as the link does, never builds one.
    /// </summary>
    internal void Restart(bool sourceWaits)
    {
        _sourceWaits = sourceWaits;
        _hasBegun = false;
        _backlogMicroseconds = 0;
        _chosenMicroseconds = 0;
        _effort = Pinned == Effort.Automatic ? Effort.Full : Pinned;
        Publish();
    }

    /// <summary>Says that no channel had a slot waiting.</summary>
    internal void NoteIdle() => _hasIdled = true;

    /// <summary>Says that the FIFO is empty <paramref name="now"/>, and will be left to fill for so long.</summary>
    internal void NoteSleep(int now, int microseconds)
    {
        // The reckoning starts afresh, because the clock of a sleeping chip is too rough for its errors to be added up.
        // The next slot may be all but over.
        _idledBefore = false;
        _lastMicroseconds = now;
        _backlogMicroseconds = DataRates.SlotMicroseconds;
        _chosenMicroseconds = microseconds;
    }

    /// <summary>Says that the FIFO has dropped so many slots, and so is full whatever the clock says.</summary>
    internal void NoteOverflow(int droppedSlots)
    {
        _backlogMicroseconds = FullFifoMicroseconds;
        _lastSlot += droppedSlots;
    }

    /// <summary>Puts the present effort among the counters, for housekeeping.</summary>
    internal void Publish() => counters.Set(Counter.EffortGivenUp, Effort.Full - _effort);

    /// <summary>
    /// The effort for a channel's next piece of work, when the newest slot that it has read is <paramref name="slot"/>.
    /// </summary>
    internal int Choose(int slot)
    {
        if (Pinned == Effort.Automatic && !_sourceWaits)
            Adapt(slot);
        if (_effort != Effort.Full)
            counters.Add(Counter.SlotsShed, 1);
        return _effort;
    }

    private void Adapt(int slot)
    {
        int now = clock.Microseconds();
        int elapsed = _hasBegun ? now - _lastMicroseconds : 0;
        UpdateBacklog(elapsed, slot - _lastSlot);
        bool isStruggling = !_hasIdled && elapsed > QuickMicroseconds;
        _hasBegun = true;
        _lastMicroseconds = now;
        _lastSlot = slot;
        _idledBefore = _hasIdled;
        _hasIdled = false;

        int stepsDown =
            _chosenMicroseconds == 0
                ? _backlogMicroseconds / DataRates.SlotMicroseconds - FreeSlots
                : StepsDownAfterSleep(elapsed);
        int affordable = EffortAfter(stepsDown);
        if (affordable > _effort || (affordable < _effort && isStruggling))
        {
            _effort = affordable;
            Publish();
        }
    }

    private void UpdateBacklog(int elapsed, int slots)
    {
        // One idle spell may be a fault of the bus, with the FIFO filling behind it. The slots would then come in a
        // burst.
        bool fifoIsEmpty = _hasIdled && _idledBefore && slots == 1 && elapsed < 2 * DataRates.SlotMicroseconds;
        if (fifoIsEmpty || elapsed < 0)
        {
            _backlogMicroseconds = 0;
            return;
        }

        if (slots < -EnergyRegisters.FifoDepth || slots > LongestGapSlots)
            slots = 1;
        long backlog = (long)_backlogMicroseconds + elapsed - slots * DataRates.SlotMicroseconds;
        if (backlog < 0)
            backlog = 0;
        _backlogMicroseconds = backlog > FullFifoMicroseconds ? FullFifoMicroseconds : (int)backlog;
    }

    /// <summary>
    /// The chosen backlog costs no effort. The steps beyond it are the steeper, so that the effort reaches none at the
    /// same depth of the FIFO as ever.
    /// </summary>
    private int StepsDownAfterSleep(int elapsed)
    {
        const int WholeSlope = Effort.Full * DataRates.SlotMicroseconds;
        const int Free = FreeSlots * DataRates.SlotMicroseconds;

        int chosen = _chosenMicroseconds;
        int stepsDown = (_backlogMicroseconds - chosen - Free) * Effort.Full / (WholeSlope - chosen);

        // The time that has elapsed before the first slot of a batch is the sleep itself.
        if (!_idledBefore && elapsed > 0)
            chosen -= elapsed / SlotsToForgetOne;
        _chosenMicroseconds = chosen < 0 ? 0 : chosen;
        return stepsDown;
    }

    private static int EffortAfter(int stepsDown)
    {
        if (stepsDown <= 0)
            return Effort.Full;
        return stepsDown < Effort.Full ? Effort.Full - stepsDown : Effort.None;
    }
}
