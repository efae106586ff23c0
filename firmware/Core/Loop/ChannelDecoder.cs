using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// One channel, from its flag source to its packets. It keeps the matcher's time true: a missing slot becomes a blank
/// one, so that flags from the two sides of a gap never join into a frame.
/// </summary>
internal sealed class ChannelDecoder
{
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
    private ushort[]? _held;
    private int _heldSlot;
    private int _nextSlot;
    private int _blanksOwed;
    private int _jamColumns;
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
        _search = _matcher = new Matcher(plan, table, ring);
        _stage = _greedy = new GreedyStage(channel, plan, queue, counters);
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
        _stage =
            _settings.IsAir ? _air!
            : _settings.Prune ? _prune!
            : _greedy;
        _stage.Configure(_settings);
        _jamColumns = _settings.RejectJammed ? _settings.Columns : 0;
        _held = null;
        _blanksOwed = 0;
        _inSequence = false;
    }

    internal ReplyStatus AddKnown(int slot, int sequence, int offset, int fragments) =>
        !_settings.IsAir ? ReplyStatus.WrongState
        : sequence >= _settings.Sequences ? ReplyStatus.OutOfRange
        : _air!.AddKnown(slot, sequence, offset, fragments);

    internal bool HasWork() => _held != null || _source.Poll();

    /// <summary>Does one slot's work at most, and says whether the window moved.</summary>
    internal bool Work()
    {
        ushort[]? record = _held ?? Admit(_source.Read());
        if (record == null)
            return false;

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
            _counters.Add(Counter.DecoderFaults, 1);
            Restart(_source);
            return false;
        }
    }

    /// <summary>Places a record in time. Returns null for one that is damaged or has been seen.</summary>
    private ushort[]? Admit(ushort[]? record)
    {
        if (record == null)
            return null;
        int slot = record[SlotRecord.CounterHigh] << 16 | record[SlotRecord.CounterLow];
        int gap = slot - _nextSlot;
        int restart = record[SlotRecord.Status] & SlotRecord.Restart;
        if ((gap | restart) != 0 && _inSequence)
        {
            // A window of blanks brings out every frame still under way. More would change nothing.
            int window = _settings.Window;
            if (gap > 0)
                _counters.Add(Counter.SlotsMissed, gap);
            if ((record[SlotRecord.Status] & SlotRecord.Overflow) != 0)
                _pacer.NoteOverflow(gap);
            if (restart != 0 || gap < -EnergyRegisters.FifoDepth)
            {
                _counters.Add(Counter.CounterRestarts, 1);
                _blanksOwed = window;
            }
            else if (gap < 0)
            {
                _counters.Add(Counter.SlotsRepeated, 1);
                return null;
            }
            else
            {
                _blanksOwed = gap < window ? gap : window;
            }
        }

        _counters.Add(Counter.Slots, 1);
        _inSequence = true;
        _heldSlot = slot;
        return record;
    }

    private bool IsJammed(ushort[] record)
    {
        int word = SlotRecord.Flags;
        int columns = _jamColumns;
        for (; columns > 16; columns -= 16)
        {
            if (record[word++] != 0xFFFF)
                return false;
        }

        return (~record[word] & ((1 << columns) - 1)) == 0;
    }
}
