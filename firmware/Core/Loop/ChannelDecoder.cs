using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// One channel, from its flag source to its packets. It keeps the matcher's time true: a missing slot becomes a blank
/// one, so that flags from the two sides of a gap never join into a frame.
/// </summary>
internal sealed class ChannelDecoder
{
    private const int ColumnsPerWord = 16;
    private const int AllBusy = 0xFFFF;

    private readonly Matcher _matcher;
    private readonly GreedyStage _greedy;
    private readonly PruneStage? _prune;
    private readonly AirStage? _air;
    private readonly AirScreen? _screen;
    private readonly Pacer _pacer;
    private readonly Counters _counters;
    private readonly DecoderSettings _settings;
    private Search _search;
    private CandidateStage _stage;
    private IFlagSource _source;

    // A record that has been read waits here while the blanks that are owed go before it.
    private ushort[]? _held;
    private int _heldSlot;
    private int _nextSlot;
    private int _blanksOwed;

    // The width of a jammed slot, or 0 if none counts as jammed.
    private int _jamColumns;

    // Whether a slot has been seen since the restart, so that the next one's counter can be foretold.
    private bool _inSequence;

    internal ChannelDecoder(
        int channel,
        IFlagSource source,
        DecoderSettings settings,
        MemoryPlan plan,
        HopTable table,
        PacketQueue queue,
        Pacer pacer,
        Counters counters
    )
    {
        _source = source;
        _settings = settings;
        _counters = counters;
        _pacer = pacer;
        var ring = new LaneRing(plan);
        _matcher = new Matcher(plan, table, ring);
        _greedy = new GreedyStage(channel, plan, queue, counters);
        _search = _matcher;
        _stage = _greedy;
        if (plan.PruneRows > 0)
            _prune = new PruneStage(plan, table, new FrameBatch(channel, queue, counters), counters);
        if (plan.AirColumns > 0)
        {
            _air = new AirStage(plan, table, new FrameBatch(channel, queue, counters), counters);
            _screen = new AirScreen(plan, table, ring, _air.Rules, _air.Allowance, _air, counters);
        }
    }

    /// <summary>Whether a slot has been read, and waits for the blanks that go before it.</summary>
    internal bool IsCatchingUp => _held != null;

    /// <summary>Forgets all slots, and takes up the current settings and <paramref name="source"/>.</summary>
    internal void Restart(IFlagSource source)
    {
        _source = source;
        _search = _settings.IsAir ? _screen! : _matcher;
        _search.Configure(_settings);
        _stage = StageForSettings();
        _stage.Configure(_settings);
        _jamColumns = _settings.RejectJammed ? _settings.Columns : 0;
        _held = null;
        _blanksOwed = 0;
        _inSequence = false;
    }

    /// <summary>Reads on from another source of the same slots, and keeps the frames under way.</summary>
    internal void ListenTo(IFlagSource source) => _source = source;

    /// <summary>Takes note of a frame whose header the gateway decoded.</summary>
    internal ReplyStatus AddKnown(int slot, int sequence, int offset, int fragments)
    {
        if (!_settings.IsAir)
            return ReplyStatus.WrongState;
        if (sequence >= _settings.Sequences)
            return ReplyStatus.OutOfRange;
        return _air!.AddKnown(slot, sequence, offset, fragments);
    }

    internal bool HasWork() => _held != null || _source.Poll();

    /// <summary>Does one slot's work at most, and says whether the window moved.</summary>
    internal bool Work()
    {
        ushort[]? record = _held ?? Admit(_source.Read());
        if (record == null)
            return false;

        // From here on, a null record stands for a slot that is decoded as blank.
        int slot = _heldSlot;
        _held = null;
        if (_blanksOwed != 0)
        {
            _blanksOwed--;
            _held = record;
            slot = _nextSlot;
            _stage.NoteLoss();
            record = null;
        }
        else if ((record[SlotRecord.Status] & SlotRecord.Blank) != 0)
        {
            _counters.Add(Counter.SlotsBlank, 1);
            record = null;
        }
        else if (_jamColumns != 0 && IsJammed(record))
        {
            _counters.Add(Counter.SlotsJammed, 1);
            _stage.NoteLoss();
            record = null;
        }

        _nextSlot = slot + 1;
        try
        {
            CandidateStage stage = _stage;
            if (stage == _air)
                _air.SlotEffort = _pacer.Choose(_heldSlot);
            _search.Advance(stage.Begin(slot, record), stage);
            stage.End();
            return true;
        }
        catch (Exception)
        {
            // Nothing is known of the state that the fault left, so the frames under way are given up.
            _counters.Add(Counter.DecoderFaults, 1);
            Restart(_source);
            return false;
        }
    }

    private CandidateStage StageForSettings()
    {
        if (_settings.IsAir)
            return _air!;
        return _settings.Prune ? _prune! : _greedy;
    }

    /// <summary>Places a record in time. Returns null for one that is damaged or has been seen.</summary>
    private ushort[]? Admit(ushort[]? record)
    {
        if (record == null)
            return null;

        int slot = record[SlotRecord.CounterHigh] << 16 | record[SlotRecord.CounterLow];
        if (slot != _nextSlot || (record[SlotRecord.Status] & SlotRecord.Restart) != 0)
        {
            if (_inSequence && !TryBridge(slot - _nextSlot, record[SlotRecord.Status]))
                return null;
        }

        _counters.Add(Counter.Slots, 1);
        _inSequence = true;
        _heldSlot = slot;
        return record;
    }

    /// <summary>
    /// Counts a break in the slot counter, and works out the blanks that must go before the slot after it. Returns
    /// false if that slot is only one that has been seen.
    /// </summary>
    private bool TryBridge(int gap, int status)
    {
        if (gap > 0)
            _counters.Add(Counter.SlotsMissed, gap);
        if ((status & SlotRecord.Overflow) != 0)
            _pacer.NoteOverflow(gap);

        // A window of blanks brings out every frame still under way. More would change nothing.
        int window = _settings.Window;

        // The FIFO cannot repeat a slot that is older than all it holds.
        if ((status & SlotRecord.Restart) != 0 || gap < -EnergyRegisters.FifoDepth)
        {
            _counters.Add(Counter.CounterRestarts, 1);
            _blanksOwed = window;
            return true;
        }

        if (gap < 0)
        {
            _counters.Add(Counter.SlotsRepeated, 1);
            return false;
        }

        _blanksOwed = gap < window ? gap : window;
        return true;
    }

    private bool IsJammed(ushort[] record)
    {
        int word = SlotRecord.Flags;
        int columnsLeft = _jamColumns;
        for (; columnsLeft > ColumnsPerWord; columnsLeft -= ColumnsPerWord)
        {
            if (record[word] != AllBusy)
                return false;
            word++;
        }

        int lastColumns = (1 << columnsLeft) - 1;
        return (record[word] & lastColumns) == lastColumns;
    }
}
