using System.CommandLine;
using OnboardDecoder.Firmware;

namespace OnboardDecoder.Harness;

/// <summary>The option that chooses the low-power mode and its latency.</summary>
internal sealed class SleepOption(Verb verb)
{
    public Option<int?> Option { get; } =
        verb.Number(
            "--sleep-slots",
            "Save power: sleep for up to so many slots of 102.4 ms, and then decode them in a batch. Reports come "
                + "later by as much. A board never sleeps with 0, as in the presets.",
            0,
            LowPower.MostSlots
        );
}
