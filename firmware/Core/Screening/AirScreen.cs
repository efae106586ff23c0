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
    private readonly GateRows _gateRows;
    private readonly Gate _gate;
    private readonly Counters _counters;
    private int _sequences;
    private int _share;
    private int _cycle;
    private int _banks;
    private int _next;
    private int _firstPart;
    private int _slotsBehind;
    private int _slotsInRing;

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
        _gateRows = new GateRows(plan, ring);
        _gate = new Gate(table, _gateRows, _confirmation);
    }

    internal override void Configure(DecoderSettings settings)
    {
        _ring.Configure(settings);
        _rows.Configure(settings);
        _confirmation.Configure(settings);
        _gateRows.Configure(settings);
        _sequences = settings.Sequences;
        _share = settings.SequencesPerSlot;
        _cycle = _share * settings.BatchDepth;
        _banks = settings.Banks;
        _next = 0;
        _firstPart = 0;
        _slotsBehind = 0;
        _slotsInRing = AirRows.Count + settings.BatchDepth - 1;
    }

    /// <summary>
    /// Here a null record means that no frame can begin in the slots that are due, so nothing is done.
    /// </summary>
    internal override void Advance(ushort[]? record, CandidateStage stage)
    {
        int first = _next;
        _next = (first + _share) % _cycle;
        if (record == null)
        {
            if (_slotsBehind < _slotsInRing)
                _slotsBehind++;
            return;
        }

        if (_slotsBehind != 0)
            record = CatchUp(stage);
        _ring.Push(record);
        _rows.MergeHeaders();
        _confirmation.BeginSlot();
        if (_rules.SearchesAllSequences)
            SearchShare(first: 0, _sequences, stage);
        else
            SearchShare(first, first + _share < _sequences ? _share : _sequences - first, stage);
    }

    /// <summary>
    /// Gives the ring the slots that it missed, as far as it holds them, and returns the present one.
    /// </summary>
    private ushort[] CatchUp(CandidateStage stage)
    {
        for (; _slotsBehind != 0; _slotsBehind--)
        {
            _ring.Push(stage.Earlier(_slotsBehind)!);

            // A row that leaves the ring before the search needs no merging.
            if (_slotsBehind <= AirRows.LastHeader)
                _rows.MergeHeaders();
        }

        return stage.Earlier(0)!;
    }

    private void SearchShare(int first, int count, CandidateStage stage)
    {
        int fewestSearched = count;
        for (int bank = 0; bank < _banks; bank += GateRows.BanksAtOnce)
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
        if (first + count == _sequences)
            _firstPart = (_firstPart + 1) % ScreenRules.AllParts;
    }

    /// <summary>
    /// Searches the wanted parts of the share, going round its end, and returns how many sequences were tested.
    /// </summary>
    private int SearchBanks(int firstBank, int first, int count)
    {
        _gateRows.Load(firstBank);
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
