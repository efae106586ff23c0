using OnboardDecoder.Hal;

namespace OnboardDecoder.Ground;

/// <summary>What a board sets its concentrator's radio to.</summary>
/// <param name="Hertz">The centre of the channel.</param>
/// <param name="GainDecibels">The gain above the radio's least.</param>
public sealed record Tuning(int Hertz, int GainDecibels)
{
    /// <summary>What both presets boot into.</summary>
    public static Tuning Default { get; } = new(RadioDriver.DefaultHertz, RadioDriver.MostGainDecibels);

    public string Describe() => $"{Hertz / 1e6:0.0#####} MHz with {GainDecibels} dB of gain";
}
