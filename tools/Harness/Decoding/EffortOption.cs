using System.CommandLine;
using OnboardDecoder.Firmware;

namespace OnboardDecoder.Harness;

internal sealed class EffortOption(Verb verb)
{
    public Option<int?> Option { get; } =
        verb.Number(
            "--effort",
            "Real air: pin the effort of the search, which the firmware otherwise lowers only when it falls behind.",
            Effort.None,
            Effort.Full
        );

    public int? Read(ParseResult parsed, DecoderSettings settings)
    {
        if (!settings.IsAir)
            Verb.Refuse(parsed, SettingsOptions.OnlyForAir, Option);
        return parsed.GetValue(Option);
    }
}
