using System.CommandLine;
using System.CommandLine.Parsing;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Harness;

/// <summary>The options that change what an image boots into. Whatever they leave out stays the preset's.</summary>
internal sealed class BootOptions
{
    private const string DataRateOption = "--data-rate";

    private readonly Verb _verb;
    private readonly SettingsOptions _settings;
    private readonly Option[] _optionsOfSettings;
    private readonly TuningOptions _tuning;
    private readonly Option<int?> _baud;
    private readonly Option<int?> _channels;
    private readonly SleepOption _sleep;

    public BootOptions(Verb verb)
    {
        _verb = verb;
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
            Settings = changesSettings ? ReadOnTopOf(BootChoices.SettingsOf(preset), parsed) : null,
            Tuning = _tuning.AreGiven(parsed.CommandResult) ? _tuning.ReadOnTopOf(Tuning.Default, parsed) : null,
            Baud = parsed.GetValue(_baud),
            Channels = parsed.GetValue(_channels),
            SleepSlots = parsed.GetValue(_sleep.Option),
        };
    }

    private static bool IsGiven(ParseResult parsed, string option) =>
        parsed.GetResult(option) is OptionResult { Implicit: false };

    private DecoderSettings ReadOnTopOf(DecoderSettings preset, ParseResult parsed)
    {
        DecoderSettings settings = _settings.Read(WithDataRate(parsed, preset));
        if (_settings.FollowsGuard(parsed))
            settings.Guard = preset.Guard;
        if (settings.IsAir && !IsGiven(parsed, "--max-drift"))
            settings.MaxDrift = preset.MaxDrift;
        if (!settings.IsValid())
            throw new InputException("The firmware would refuse these settings. See obdec image --help.");
        return settings;
    }

    /// <summary>The command line as if it had named the preset's data rate, unless it names its own.</summary>
    private ParseResult WithDataRate(ParseResult parsed, DecoderSettings preset)
    {
        if (IsGiven(parsed, DataRateOption))
            return parsed;

        // The paper's model has one rate, so it takes the slower of a pair.
        var rates = new RateChoice(preset.DataRate, preset.HearsBothRates && !IsGiven(parsed, "--fragments"));
        IEnumerable<Token> afterVerb = parsed.Tokens.Where(token => token.Type != TokenType.Command);
        string[] arguments = [DataRateOption, rates.ToString(), .. afterVerb.Select(token => token.Value)];
        return _verb.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
    }
}
