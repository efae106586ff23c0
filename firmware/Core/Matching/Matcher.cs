using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>The search for the paper's slotted frames, which tests every fragment of each.</summary>
internal sealed class Matcher(MemoryPlan plan, HopTable table, LaneRing ring) : Search
{
    private readonly TolerantScan _tolerant = new(table, plan.RingRows);
    private readonly ushort[] _silence = new ushort[SlotRecord.Words(plan.Columns)];
    private int _fragments;
    private int _sequences;

    // Each slot tests a share of the sequences, from the next one on. The shares of a batch make up a cycle.
    private int _share;
    private int _cycle;
    private int _next;

    private int _misses;
    private int _lanes;
    private ulong _allLanes;

    // With misses: the lanes whose frames cross no blank slot, and so lie inside the recording.
    private ulong _insideLanes;
    private int _slotsSinceBlank;

    internal override void Configure(DecoderSettings settings)
    {
        ring.Configure(settings);
        _fragments = settings.Fragments;
        _sequences = settings.Sequences;
        _share = settings.SequencesPerSlot;
        _cycle = _share * settings.BatchDepth;
        _misses = settings.AllowedMisses;
        _tolerant.Configure(_fragments, _misses);
        _lanes = settings.LanesPerSlot;
        _allLanes = Lanes.Lowest(_lanes * settings.BatchDepth);
        _insideLanes = 0;
        _next = 0;
        _slotsSinceBlank = 0;
    }

    internal override void Advance(ushort[]? record, CandidateStage stage)
    {
        ring.Push(record ?? _silence);
        int first = _next;
        int end = first + _share;
        _next = end % _cycle;
        if (end > _sequences)
            end = _sequences;

        try
        {
            if (_misses != 0)
            {
                TrackBlanks(record == null);
                _tolerant.Run(ring.Rows, _insideLanes, first, end, stage);
            }
            else if (first < end)
            {
                ExactScan.Run(ring.Rows, _fragments, table, first, end, stage);
            }
        }
        catch (IndexOutOfRangeException)
        {
            // An upset sent a hop outside the row. The sequences before it are done.
            int damaged = table.Repair(first, end - 1);
            if (damaged < 0)
                throw;
            Resume(damaged, end, stage);
        }
    }

    private void TrackBlanks(bool isBlank)
    {
        if (isBlank)
            _slotsSinceBlank = 0;
        else if (_slotsSinceBlank < _fragments)
            _slotsSinceBlank++;

        ulong newestLanes = _slotsSinceBlank == _fragments ? Lanes.Lowest(_lanes) : 0;
        _insideLanes = (_insideLanes << _lanes | newestLanes) & _allLanes;
    }

    private void Resume(int first, int end, CandidateStage stage)
    {
        if (_misses == 0)
            ExactScan.Run(ring.Rows, _fragments, table, first, end, stage);
        else
            _tolerant.Run(ring.Rows, _insideLanes, first, end, stage);
    }
}
