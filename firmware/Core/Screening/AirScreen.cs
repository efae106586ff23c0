using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// The search in real air. It moves the ring on, and sends as much of the slot's share through the gate as the rules
/// ask.
/// </summary>
internal sealed class AirScreen : Search
{
    private readonly HopTable _table;
    private readonly LaneRing _ring;
    private readonly AirRows _rows;
    private readonly ScreenRules _rules;
    private readonly Confirmation _confirmation;
    private readonly Gate _gate;
    private readonly Counters _counters;
    private int _sequences;
    private int _share;
    private int _cycle;
    private int _banks;
    private int _next;
    private int _firstPart;

    internal AirScreen(
        MemoryPlan plan,
        HopTable table,
        LaneRing ring,
        ScreenRules rules,
        Allowance allowance,
        CandidateStage stage,
        Counters counters
    )
    {
        _table = table;
        _ring = ring;
        _counters = counters;
        _rules = rules;
        _rows = new AirRows(ring);
        _confirmation = new Confirmation(table, ring, rules, allowance, stage);
        _gate = new Gate(plan, table, ring, _confirmation, allowance);
    }

    internal override void Configure(DecoderSettings settings)
    {
        _ring.Configure(settings);
        _rows.Configure(settings);
        _confirmation.Configure(settings);
        _gate.Configure(settings);
        _sequences = settings.Sequences;
        _share = settings.SequencesPerSlot;
        _cycle = _share * settings.BatchDepth;
        _banks = settings.Banks;
        _next = 0;
        _firstPart = 0;
    }

    internal override void Advance(ushort[]? record, CandidateStage stage)
    {
        // The stage gives a record of free flags for a slot with no measurement.
        _ring.Push(record!);
        _rows.MergeHeaders();
        _confirmation.BeginSlot();

        int first = _next;
        int count = first + _share < _sequences ? _share : _sequences - first;
        _next = (first + _share) % _cycle;

        int fewestSearched = count;
        for (int bank = 0; bank < _banks; bank += Gate.BanksAtOnce)
        {
            int searched = _rules.Parts == 0 ? 0 : SearchBanks(bank, first, count);
            if (searched < fewestSearched)
                fewestSearched = searched;
        }

        if (fewestSearched < count)
        {
            _counters.Add(Counter.SequencesSkipped, count - fewestSearched);
            stage.NoteSkipped(100 * (count - fewestSearched) / count);
        }

        // What is left out moves on after each round of the sequences, so that none of them stays unheard.
        if (_next == 0)
            _firstPart = (_firstPart + 1) % ScreenRules.AllParts;
    }

    /// <summary>
    /// Searches the wanted parts of the share, going round its end, and returns how many sequences were tested.
    /// </summary>
    private int SearchBanks(int firstBank, int first, int count)
    {
        _gate.Load(firstBank);
        int from = count * _firstPart / ScreenRules.AllParts;
        int to = from + count * _rules.Parts / ScreenRules.AllParts;
        if (to <= count)
            return SearchRange(first + from, first + to);
        return SearchRange(first + from, first + count) + SearchRange(first, first + to - count);
    }

    private int SearchRange(int first, int end)
    {
        try
        {
            return _gate.Run(first, end, _rules.GateForgives) - first;
        }
        catch (IndexOutOfRangeException)
        {
            // An upset sent a hop outside the row. The sequences before it are done.
            int damaged = _table.Repair(first, end - 1);
            if (damaged < 0)
                throw;
            return _gate.Run(damaged, end, _rules.GateForgives) - first;
        }
    }
}
