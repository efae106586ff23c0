using OnboardDecoder.DeviceStandIns;

namespace nanoFramework.Runtime.Native;

public static class GC
{
    public static uint Run(bool compactHeap) =>
        compactHeap
            ? throw new System.NotSupportedException("Compaction is not modelled.")
            : VirtualChip.Current.FreeHeapBytes;
}
