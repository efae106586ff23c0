using OnboardDecoder.Firmware;
using OnboardDecoder.Hal;
using OnboardDecoder.Profiling;
using OnboardDecoder.Toolchain;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Pipelines;

/// <summary>The RAM that an image takes at boot, counted by starting the firmware on the desktop.</summary>
internal static class BootMemory
{
    /// <summary>What is left for the firmware's own allocations.</summary>
    public const int UsableBytes = HeapBytes - RuntimeBytes - LibraryBytes - BootPlan.HeadroomBytes - MarginBytes;

    // Reported for a classic ESP32 without PSRAM.
    private const int HeapBytes = 111_000;

    // Seen in an emulator: the least heap that booted, less what the firmware allocated.
    private const int RuntimeBytes = 12_100;

    // An estimate for the eight device libraries and their objects, which the emulator did not load.
    private const int LibraryBytes = 6_000;

    // For the error in all of those. It brings the reserve to 30,000.
    private const int MarginBytes = 3_708;

    /// <summary>The bytes of the whole plan, and then of each smaller one that the board can fall back to.</summary>
    public static long[] Count(BootChoices choices) =>
        (long[])CountingContext.OfFirmware().Call(CountInside, [Crossing.Pack(choices)])!;

    public static string Describe(long bytes, Chip chip)
    {
        string need =
            $"RAM at boot: {bytes:N0} bytes, of about {UsableBytes:N0} that a classic ESP32 without PSRAM can spare.";
        if (chip == Chip.Esp32S3)
            need += " The S3's heap is not known.";
        if (bytes <= UsableBytes)
            return need;

        string runtime = chip == Chip.Esp32 ? ", and install a runtime that uses it, such as ESP32_PSRAM_REV3" : "";
        return $"{need}\nWarning: the board may have to fall back to a smaller plan. Use a module with PSRAM{runtime}. "
            + "Or choose fewer --channels, a smaller --max-offset or a narrower channel.";
    }

    private static long[] CountInside(string packedChoices)
    {
        BootPlan plan = Crossing.Unpack<BootChoices>(packedChoices).Plan();
        List<long> counts = [BytesOf(plan)];
        while (plan.TryShrink())
            counts.Add(BytesOf(plan));
        return [.. counts];
    }

    private static long BytesOf(BootPlan plan)
    {
        MemoryPlan memory = plan.Memory();
        BoardPorts ports = new Rig(memory.Channels).Ports();

        long before = Probe.AllocatedBytes;
        _ = new SlotLoop(ports, plan.Settings, memory);
        return Probe.AllocatedBytes - before;
    }
}
