using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using OnboardDecoder.Ground;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Harness;

/// <summary>The options that set the concentrator's radio.</summary>
internal sealed class TuningOptions
{
    private readonly Option<int?> _frequency;
    private readonly Option<int?> _gain;

    public TuningOptions(Verb verb)
    {
        _frequency = verb.Number(
            "--frequency",
            "The channel's centre in Hz, for the concentrator's radio. The presets have 868.1e6.",
            RadioDriver.LowestHertz,
            RadioDriver.HighestHertz
        );
        _gain = verb.Number(
            "--gain",
            "The radio's gain in dB above its least, in steps of 2. The presets have the most, for orbit. "
                + "Try 20 for a transmitter on the desk.",
            0,
            RadioDriver.MostGainDecibels
        );
        _gain.Validators.Add(result =>
        {
            string? text = result.Tokens is [Token token] ? token.Value : null;
            bool isNumber = int.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out int gain);
            if (isNumber && gain % RadioDriver.GainStepDecibels != 0)
                result.AddError($"--gain goes in steps of 2 dB, so it cannot be {gain}.");
        });
    }

    public bool AreGiven(CommandResult command) =>
        command.GetResult(_frequency) != null || command.GetResult(_gain) != null;

    /// <summary>Whatever the options leave out stays as <paramref name="before"/> has it.</summary>
    public Tuning ReadOnTopOf(Tuning before, ParseResult parsed) =>
        new(parsed.GetValue(_frequency) ?? before.Hertz, parsed.GetValue(_gain) ?? before.GainDecibels);
}
