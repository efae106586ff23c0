using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// The sliding window. A word holds as many start slots as the batch is deep, so each sequence needs testing only once
/// in that many slots, and every slot tests an equal share of them.
/// </summary>
internal sealed class Matcher(MemoryPlan plan, HopTable table)
{
    private readonly LaneRing _ring = new(plan);
    private readonly ushort[] _silence = new ushort[SlotRecord.Words(plan.Columns)];
    private int _fragments;
    private int _sequences;
    private int _share;
    private int _cycle;
    private int _next;

    internal void Configure(DecoderSettings settings)
    {
        _ring.Configure(settings);
        _fragments = settings.Fragments;
        _sequences = settings.Sequences;
        _share = (_sequences + settings.BatchDepth - 1) / settings.BatchDepth;
        _cycle = _share * settings.BatchDepth;
        _next = 0;
    }

    /// <summary>Takes one slot, or null for one with no measurement, and hands this slot's matches to the stage.</summary>
    internal void Advance(ushort[]? record, CandidateStage stage)
    {
        _ring.Push(record ?? _silence);
        int first = _next;
        int end = first + _share;
        _next = end % _cycle;
        if (end > _sequences)
            end = _sequences;
        if (first >= end)
            return;

        try
        {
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

    private void Scan(int first, int end, CandidateStage stage) => ExactScan.Run(_ring.Rows, _fragments, table, first, end, stage);
}
