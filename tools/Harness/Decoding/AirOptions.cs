using System.CommandLine;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Harness;

/// <summary>The options that only real air has.</summary>
internal sealed class AirOptions(Verb verb)
{
    /// <summary>The widest guard band, in Hz.</summary>
    public const int MaxOffsetHertz = 62_500;

    private readonly Option<int?> _maxOffset = verb.Number(
        "--max-offset",
        "Real air: Hz beyond the outer grids in which to look for frames. The default is the whole guard "
            + "band, and at least 1,950.",
        0,
        MaxOffsetHertz
    );
    private readonly Option<int?> _maxDrift = verb.Number(
        "--max-drift",
        "Real air: Hz/s by which Doppler may lower a frame's frequency.",
        0,
        DecoderSettings.DriftLimit
    );
    private readonly Option<bool> _noHeaders = verb.Flag(
        "--no-headers",
        "Real air: find frames whose headers left no energy."
    );
    private readonly Option<double?> _minConfidence = verb.Number(
        "--min-confidence",
        "Real air: report only frames of at least this confidence. The default is 0.5.",
        0.01,
        0.99
    );

    public Option[] All => [_maxOffset, _maxDrift, _noHeaders, _minConfidence];

    public static int Percent(double share) => (int)Math.Round(100 * share);

    public bool GivesGuard(ParseResult parsed) => parsed.GetValue(_maxOffset) != null;

    public DecoderSettings Read(ParseResult parsed, RateChoice rates)
    {
        DecoderSettings settings = DecoderSettings.ForAir(rates.Rate);
        settings.HearsBothRates = rates.IsPair;
        settings.MaxDrift = parsed.GetValue(_maxDrift) ?? 0;
        settings.IgnoreHeaders = parsed.GetValue(_noHeaders);
        if (parsed.GetValue(_maxOffset) is int hertz)
            settings.Guard = Units.ColumnsFor(hertz);
        if (parsed.GetValue(_minConfidence) is double confidence)
            settings.MinConfidencePercent = Percent(confidence);
        return settings;
    }
}
