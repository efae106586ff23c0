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
    private readonly Option<int?> _minFragments = verb.Number(
        "--min-fragments",
        "Real air: the shortest frame to look for. The default is LoRaWAN's: 8, or 4 at a fast rate.",
        DecoderSettings.FewestFragmentsLimit,
        DecoderSettings.ScreenedFragments
    );
    private readonly Option<int?> _maxFragments = verb.Number(
        "--max-fragments",
        "Real air: how far a frame is followed. The default is LoRaWAN's longest: 33, or 36 at DR6.",
        DecoderSettings.ScreenedFragments,
        DataRates.LongestFrame
    );

    public Option[] All => [_maxOffset, _maxDrift, _noHeaders, _minConfidence, _minFragments, _maxFragments];

    public static int Percent(double share) => (int)Math.Round(100 * share);

    public bool GivesGuard(ParseResult parsed) => parsed.GetValue(_maxOffset) != null;

    public bool GivesDrift(ParseResult parsed) => parsed.GetValue(_maxDrift) != null;

    public DecoderSettings Read(ParseResult parsed, RateChoice rates)
    {
        DecoderSettings settings = DecoderSettings.ForAir(rates.Rate);
        settings.HearsBothRates = rates.IsPair;
        settings.MaxDrift = parsed.GetValue(_maxDrift) ?? 0;
        settings.IgnoreHeaders = parsed.GetValue(_noHeaders);
        settings.FewestFragments = parsed.GetValue(_minFragments) ?? 0;
        settings.MostFragments = parsed.GetValue(_maxFragments) ?? 0;
        if (parsed.GetValue(_maxOffset) is int hertz)
            settings.Guard = Units.ColumnsFor(hertz);
        if (parsed.GetValue(_minConfidence) is double confidence)
            settings.MinConfidencePercent = Percent(confidence);
        return settings;
    }
}
