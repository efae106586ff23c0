using System;

namespace OnboardDecoder.Firmware;

/// <summary>
/// The sliding window. A word holds as many start slots as the batch is deep, so each sequence needs testing only once
/// in that many slots, and every slot tests an equal share of them.
/// </summary>
internal sealed class Matcher(MemoryPlan plan, HopTable table, LaneRing ring)
{
    private readonly TolerantScan _tolerant = new(table, ring.Ones, plan.RingRows);
    private readonly ushort[] _silence = new ushort[LaneRing.PaddedRecordWords(plan.Columns)];
    private int _fragments;
    private int _sequences;
    private int _share;
    private int _cycle;
    private int _next;
    private bool _isExact;
    private bool _tracksBlanks;
    private int _lanes;
    private int _offsets;
    private ulong _allLanes;
    private ulong _lastBankLanes;

    // Slotted frames with misses: the lanes whose frames cross no blank slot, and so lie inside the recording.
    private ulong _insideLanes;
    private int _slotsSinceBlank;

    internal void Configure(DecoderSettings settings)
    {
        ring.Configure(settings);
        _tolerant.Configure(settings);
        _fragments = settings.Fragments;
        _sequences = settings.Sequences;
        _share = (_sequences + settings.BatchDepth - 1) / settings.BatchDepth;
        _cycle = _share * settings.BatchDepth;
        _isExact = !settings.IsAir && settings.AllowedMisses == 0;
        _tracksBlanks = !settings.IsAir && !_isExact;
        _lanes = settings.LanesPerSlot;
        _offsets = settings.Offsets;
        _allLanes = Lanes.Lowest(_lanes * settings.BatchDepth);
        _lastBankLanes = Lanes.InEverySlot(Lanes.Lowest((_offsets - 1) % _lanes + 1), settings);
        _insideLanes = 0;
        _next = _slotsSinceBlank = 0;
    }

    /// <summary>Takes one slot, or null for one with no measurement, and hands this slot's matches to the stage.</summary>
    internal void Advance(ushort[]? record, CandidateStage stage)
    {
        ring.Push(record ?? _silence);
        int first = _next;
        int end = first + _share;
        _next = end % _cycle;
        if (end > _sequences)
            end = _sequences;
        if (_tracksBlanks)
            TrackBlanks(record == null);
        if (first >= end)
            return;

        try
        {
            if (_isExact)
                ExactScan.Run(ring.Rows, _fragments, table, first, end, stage);
            else
                Scan(first, end, stage);
        }
        catch (IndexOutOfRangeException)
        {
            // An upset sent a hop outside the row. The sequences before it are done.
            int damaged = table.Repair(first, end - 1);
            if (damaged < 0)
                throw;
            Scan(damaged, end, stage);
        }
    }

    private void TrackBlanks(bool isBlank)
    {
        _slotsSinceBlank = isBlank ? 0 : _slotsSinceBlank < _fragments ? _slotsSinceBlank + 1 : _fragments;
        _insideLanes = (_insideLanes << _lanes | (_slotsSinceBlank == _fragments ? Lanes.Lowest(_lanes) : 0)) & _allLanes;
    }

    private void Scan(int first, int end, CandidateStage stage)
    {
        if (_isExact)
        {
            ExactScan.Run(ring.Rows, _fragments, table, first, end, stage);
            return;
        }

        if (_tracksBlanks)
        {
            _tolerant.Run(ring.Rows, _insideLanes, first, end, stage);
            return;
        }

        for (int lane = 0; lane < _offsets; lane += _lanes)
        {
            stage.FirstLane = lane;
            _tolerant.Run(lane == 0 ? ring.Rows : ring.RowsFrom(lane), lane + _lanes < _offsets ? _allLanes : _lastBankLanes, first, end, stage);
        }
    }
}
