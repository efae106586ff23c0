using OnboardDecoder.Firmware;
using OnboardDecoder.Hal;
using OnboardDecoder.Profiling;
using OnboardDecoder.Toolchain;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Pipelines;

/// <summary>The RAM that an image takes at boot, counted by starting the firmware on the desktop.</summary>
internal static class BootMemory
{
    // What a classic ESP32 without PSRAM is reported to have, and an estimate of what the runtime and libraries take.
    private const int HeapBytes = 111_000;
    private const int ReservedBytes = 15_000;
    private const int UsableBytes = HeapBytes - ReservedBytes;

    public static long Count(BootChoices choices) =>
        (long)CountingContext.OfFirmware().Call(CountInside, [Crossing.Pack(choices)])!;

    public static string Describe(long bytes, Chip chip)
    {
        string need =
            $"RAM at boot: {bytes:N0} bytes, of about {UsableBytes:N0} that a classic ESP32 without PSRAM can spare.";
        if (chip == Chip.Esp32S3)
            need += " The S3's heap is not known.";
        if (bytes <= UsableBytes)
            return need;

        string runtime = chip == Chip.Esp32 ? ", and install a runtime that uses it, such as ESP32_PSRAM_REV3" : "";
        return $"{need}\nWarning: it may not boot. Use a module with PSRAM{runtime}. "
            + "Or choose fewer --channels, a smaller --max-offset or a narrower channel.";
    }

    private static long CountInside(string packedChoices)
    {
        BootChoices choices = Crossing.Unpack<BootChoices>(packedChoices);
        DecoderSettings settings = choices.SettingsAtBoot;
        MemoryPlan plan = choices.Plan();
        BoardPorts ports = new Rig(plan.Channels).Ports();

        long before = Probe.AllocatedBytes;
        _ = new SlotLoop(ports, settings, plan);
        return Probe.AllocatedBytes - before;
    }
}
