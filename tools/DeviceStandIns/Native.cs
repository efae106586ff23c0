using OnboardDecoder.DeviceStandIns;

namespace nanoFramework.Runtime.Native;

public static class GC
{
    public static uint Run(bool compactHeap)
    {
        if (compactHeap)
            throw new System.NotSupportedException("Compaction is not modelled.");
        RuntimeCosts.Collections++;
        return VirtualChip.Current.FreeHeapBytes;
    }
}

public static class Power
{
    /// <summary>Like the real one, it returns, having only noted the request.</summary>
    public static void RebootDevice()
    {
        if (SerialFifo.IsSending)
            RuntimeCosts.SendsCutShort++;
        RuntimeCosts.Reboots++;
    }
}
