using System.CommandLine;
using System.CommandLine.Parsing;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Harness;

/// <summary>The options that change what an image boots into. Whatever they leave out stays the preset's.</summary>
internal sealed class BootOptions
{
    private readonly SettingsOptions _settings;
    private readonly Option[] _optionsOfSettings;
    private readonly TuningOptions _tuning;
    private readonly Option<int?> _baud;
    private readonly Option<int?> _channels;
    private readonly SleepOption _sleep;

    public BootOptions(Verb verb)
    {
        int earlierOptions = verb.Options.Count;
        _settings = new SettingsOptions(verb, offersTable: false);
        _optionsOfSettings = [.. verb.Options.Skip(earlierOptions)];
        _tuning = new TuningOptions(verb);
        _baud = verb.Number(
            "--baud",
            "The speed of the board's link. The presets have 460,800.",
            PortOptions.SlowestBaud,
            PortOptions.FastestBaud
        );
        _channels = verb.Number("--channels", "Channels to decode. The presets have 1.", 1, MemoryPlan.MaxChannels);
        _sleep = new SleepOption(verb);
    }

    public BootChoices Read(ParseResult parsed, Preset preset)
    {
        bool changesSettings = _optionsOfSettings.Any(option => IsGiven(parsed, option.Name));
        return new BootChoices(preset)
        {
            Settings = changesSettings ? _settings.ReadOnTopOf(BootChoices.SettingsOf(preset), parsed) : null,
            Tuning = _tuning.AreGiven(parsed.CommandResult) ? _tuning.ReadOnTopOf(Tuning.Default, parsed) : null,
            Baud = parsed.GetValue(_baud),
            Channels = parsed.GetValue(_channels),
            SleepSlots = parsed.GetValue(_sleep.Option),
        };
    }

    private static bool IsGiven(ParseResult parsed, string option) =>
        parsed.GetResult(option) is OptionResult { Implicit: false };
}
