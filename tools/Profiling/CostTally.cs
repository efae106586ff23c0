using OnboardDecoder.Ground;
using OnboardDecoder.Hal;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Profiling;

/// <summary>Charges what the <see cref="Probe"/> counts to the phase of the replay in which it happened.</summary>
internal sealed class CostTally
{
    private ReplayPhase _phase = ReplayPhase.Outside;
    private long _instructionsBeforePhase;
    private long _bytesBeforePhase;
    private long _slots;
    private long _worstSlotInstructions;
    private long _startUpBytes;
    private long _laterBytes;

    public void Enter(ReplayPhase next)
    {
        EndPhase();
        _phase = next;
        _instructionsBeforePhase = Probe.Instructions;
        _bytesBeforePhase = Probe.AllocatedBytes;
        Probe.IsCounting = next == ReplayPhase.Slot;
    }

    public Cost ToCost(Housekeeping health) =>
        new(
            IlPerSlotMean: PerSlot(Probe.Instructions),
            IlPerSlotMax: _worstSlotInstructions,
            AllocatedBytes: _laterBytes,
            RamBytes: _startUpBytes,
            Slots: _slots,
            Detections: health[Counter.Detections],
            LibraryCallsPerSlotMean: PerSlot(Probe.LibraryCalls),
            Losses: health.Faults.ToDictionary(counter => counter.ToString(), counter => health[counter]),
            IlPerSlotByMethod: PerSlotByMethod(Probe.ByMethod)
        )
        {
            SlotsLost = health[Counter.SlotsMissed],
            SlotsShed = health[Counter.SlotsShed],
            SequencesSkipped = health[Counter.SequencesSkipped],
            XtensaPerSlotMean = PerSlot(Probe.XtensaByMethod.Sum()),
            XtensaPerSlotByMethod = PerSlotByMethod(Probe.XtensaByMethod),
        };

    private void EndPhase()
    {
        long bytes = Probe.AllocatedBytes - _bytesBeforePhase;
        if (_phase == ReplayPhase.StartUp)
            _startUpBytes += bytes;
        else if (_phase != ReplayPhase.Outside)
            _laterBytes += bytes;

        if (_phase == ReplayPhase.Slot)
        {
            _slots++;
            _worstSlotInstructions = Math.Max(_worstSlotInstructions, Probe.Instructions - _instructionsBeforePhase);
        }
    }

    private Dictionary<string, double> PerSlotByMethod(IReadOnlyList<long> counts)
    {
        // Overloads share a name, and are added up under it.
        Dictionary<string, long> totals = [];
        foreach ((string name, long instructions) in Probe.Methods.Zip(counts))
            totals[name] = totals.GetValueOrDefault(name) + instructions;

        var dearestFirst = totals.Where(method => method.Value > 0).OrderByDescending(method => method.Value);
        return dearestFirst.ToDictionary(method => method.Key, method => PerSlot(method.Value));
    }

    private double PerSlot(long total) => Math.Round((double)total / Math.Max(1, _slots), digits: 1);
}
