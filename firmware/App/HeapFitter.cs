using System;
using OnboardDecoder.Firmware;
using OnboardDecoder.Hal;

namespace OnboardDecoder.App;

/// <summary>Builds the firmware with as much of a plan as leaves <see cref="BootPlan.HeadroomBytes"/> free.</summary>
/// <param name="ports">The board's devices, which are open already.</param>
/// <param name="plan">The plan, which is shrunk in place.</param>
/// <param name="countedBytes">What obdec image counted for each size of the plan. It may be empty.</param>
internal sealed class HeapFitter(BoardPorts ports, BootPlan plan, int[] countedBytes)
{
    private readonly int _freeBytes = ports.Heap.FreeBytes();

    // What the size that was last tried needs, with its headroom.
    private int _neededBytes;

    /// <exception cref="HeapTooSmallException">Even the smallest plan does not fit.</exception>
    public SlotLoop Build()
    {
        SlotLoop? loop = TryBuild(step: 0);
        if (loop != null)
            return loop;

        int neededInFull = _neededBytes;
        for (int step = 1; loop == null; step++)
        {
            if (!plan.TryShrink())
                throw new HeapTooSmallException(_neededBytes);

            // Each try may make a hop table, and together they could outlast the watchdog.
            ports.Watchdog.Toggle();
            loop = TryBuild(step);
        }

        loop.NoteHeapShortfall(_freeBytes, neededInFull);
        return loop;
    }

    /// <summary>Returns null if the plan does not fit, and then keeps nothing of what it allocated.</summary>
    private SlotLoop? TryBuild(int step)
    {
        // The count spares the runtime from running out. It knows nothing of edits to the board file, so it can only
        // rule a size out, and the heap itself has the last word.
        int counted = step < countedBytes.Length ? countedBytes[step] : 0;
        _neededBytes = counted + BootPlan.HeadroomBytes;
        if (_neededBytes > _freeBytes)
            return null;

        try
        {
            var loop = new SlotLoop(ports, plan.Settings, plan.Memory());
            int takenBytes = _freeBytes - ports.Heap.FreeBytes();
            _neededBytes = takenBytes + BootPlan.HeadroomBytes;
            return _neededBytes <= _freeBytes ? loop : null;
        }
        catch (OutOfMemoryException)
        {
            // It needs this at the least.
            _neededBytes = _freeBytes + BootPlan.HeadroomBytes;
            return null;
        }
    }
}
