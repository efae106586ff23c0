using System.CommandLine;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using OnboardDecoder.Simulation;
using OnboardDecoder.Solvers;

namespace OnboardDecoder.Harness;

/// <summary>The options that make <see cref="DecoderSettings"/>.</summary>
/// <param name="offersTable">False where the settings must fit a telecommand.</param>
internal sealed class SettingsOptions(Verb verb, bool offersTable, bool offersSolvers = false)
{
    public const string OnlyForAir = "is for real air. Leave out --fragments and --sequences.";

    private readonly Option<RateChoice?> _dataRate = RateChoice.Declare(verb, "The channel's data rate.");
    private readonly Option<int?> _fragments = verb.Number(
        "--fragments",
        $"The paper's model: frames start on slots, and all have this length. Without it{(offersTable ? " or --sequences" : "")}, the mode is real air.",
        1,
        offersTable ? DecoderSettings.MaxCustomFragments : DataRates.LongestFrame
    );

    private readonly Option<string?>? _sequences = !offersTable
        ? null
        : verb.Text(
            "--sequences",
            "TABLE",
            "Your own hop table for one grid, instead of a data rate: a row for each sequence, a zero-based column for each fragment."
        );

    private readonly Option<Configuration?>? _configuration = !offersTable
        ? null
        : verb.Choice<Configuration>(
            "--configuration",
            "With --sequences: robust (code rate 1/3) or fast (2/3), to tell which frames are decodable."
        );

    private readonly Option<Method?> _method = verb.Choice<Method>(
        "--method",
        "greedy is the paper's Algorithm 1, and the default for its model; prune drops frames that others explain, and is the default for real air."
            + (
                offersSolvers
                    ? " On the ground, ilp solves the paper's integer program, and cover makes the best estimate."
                    : ""
            ),
        method => offersSolvers || method <= Method.Prune
    );

    private readonly Option<int?> _depth = verb.Number<int>(
        "--depth",
        "Start slots searched at once. Deeper is cheaper; 1 adds no latency.",
        1,
        DecoderSettings.MaxDepth,
        DecoderSettings.MaxDepth
    );
    private readonly Option<bool> _rejectJammed = verb.Flag(
        "--reject-jammed",
        "Set aside slots in which every flag is set, as real air always does."
    );
    private readonly Option<double?> _misses = verb.Number(
        "--misses",
        "The share of a frame's cells that may be free. The default is 0.15 for real air, and otherwise 0.",
        0,
        DecoderSettings.MaxMissPercent / 100.0
    );
    private readonly Option<int?> _maxOffset = verb.Number(
        "--max-offset",
        "Real air: Hz beyond the outer grids in which to look for frames. The default is the whole guard band, and at least 1,950.",
        0,
        62_500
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

    /// <summary>After <see cref="Read"/>, for a table too wide for the firmware: the columns that it uses, which then stand for it.</summary>
    public int[]? TableColumns { get; private set; }

    public static int RealLength(int fragments) =>
        fragments <= DataRates.LongestFrame
            ? fragments
            : throw new InputException(
                $"--fragments is {fragments}, but no LoRaWAN frame has more than {DataRates.LongestFrame}. Longer frames need a hop table of their own."
            );

    public Method MethodOf(ParseResult parsed) =>
        parsed.GetValue(_method) ?? (IsAir(parsed) ? Method.Prune : Method.Greedy);

    /// <summary>Whether the guard band is to follow the matrix's.</summary>
    public bool FollowsGuard(ParseResult parsed) => IsAir(parsed) && parsed.GetValue(_maxOffset) == null;

    public string? TablePath(ParseResult parsed) => _sequences == null ? null : parsed.GetValue(_sequences);

    public bool AreGiven(ParseResult parsed) =>
        parsed.GetValue(_dataRate) != null || parsed.GetValue(_fragments) != null || TablePath(parsed) != null;

    public DecoderSettings Read(ParseResult parsed)
    {
        RateChoice? rates = parsed.GetValue(_dataRate);
        DataRate? rate = rates?.Rate;
        string? table = TablePath(parsed);
        int? fragments = parsed.GetValue(_fragments);
        if (rate == null == (table == null))
            throw new InputException(offersTable ? "Give either --data-rate or --sequences." : "Give --data-rate.");
        DecoderSettings settings = IsAir(parsed)
            ? ReadAir(parsed, rate!.Value)
            : new DecoderSettings { DataRate = rate ?? DataRate.Custom, RejectJammed = parsed.GetValue(_rejectJammed) };
        if (!IsAir(parsed))
            Verb.Refuse(parsed, OnlyForAir, _maxOffset, _maxDrift, _noHeaders, _minConfidence);
        settings.HearsBothRates = rates?.IsPair == true;
        if (settings.HearsBothRates && !IsAir(parsed))
            throw new InputException($"--data-rate {rates} {OnlyForAir}");
        settings.Depth = parsed.GetValue(_depth)!.Value;
        settings.Prune = MethodOf(parsed) == Method.Prune;
        settings.MissPercent = Percent(parsed.GetValue(_misses)) ?? settings.MissPercent;
        settings.CustomCodeRateThirds = (int?)(_configuration == null ? null : parsed.GetValue(_configuration)) ?? 0;
        if (table == null && settings.CustomCodeRateThirds != 0)
            throw new InputException("--configuration goes with --sequences. A data rate has its own code rate.");
        if (table != null)
            UseTable(settings, table, fragments);
        else
            settings.Fragments = RealLength(fragments ?? 0);
        return settings;
    }

    private static int? Percent(double? share) => share == null ? null : (int)Math.Round(100 * share.Value);

    private bool IsAir(ParseResult parsed) => parsed.GetValue(_fragments) == null && TablePath(parsed) == null;

    private DecoderSettings ReadAir(ParseResult parsed, DataRate rate)
    {
        if (MethodOf(parsed) > Method.Prune)
        {
            throw new InputException(
                "ilp and cover solve the paper's model. Give --fragments, or use prune for real air."
            );
        }

        DecoderSettings settings = DecoderSettings.ForAir(rate);
        settings.Guard = parsed.GetValue(_maxOffset) is int hertz ? Units.ColumnsFor(hertz) : settings.Guard;
        settings.MaxDrift = parsed.GetValue(_maxDrift) ?? 0;
        settings.IgnoreHeaders = parsed.GetValue(_noHeaders);
        settings.MinConfidencePercent = Percent(parsed.GetValue(_minConfidence)) ?? settings.MinConfidencePercent;
        return settings;
    }

    private void UseTable(DecoderSettings settings, string path, int? fragments)
    {
        using InputFile file = verb.Terminal.Open(path);
        int[][] table = HopTableFile.Read(
            file,
            DecoderSettings.MaxSequences,
            DecoderSettings.MaxCustomFragments,
            verb.Terminal.Messages.WriteLine
        );
        if (fragments > table[0].Length)
        {
            throw new InputException(
                path,
                $"its sequences have {table[0].Length} fragments, fewer than the {fragments} of --fragments."
            );
        }

        settings.Fragments = fragments ?? table[0].Length;
        int[] used = [.. table.SelectMany(hops => hops).Distinct().Order()];
        if (used.Length > DecoderSettings.MaxCustomColumns)
        {
            throw new InputException(
                path,
                $"it uses {used.Length} different columns, past the limit of {DecoderSettings.MaxCustomColumns}. A table describes one grid."
            );
        }

        TableColumns = used[^1] < DecoderSettings.MaxCustomColumns ? null : used;
        settings.CustomHops =
        [
            .. table.Select(hops =>
                hops[..settings.Fragments]
                    .Select(column => (byte)(TableColumns == null ? column : Array.BinarySearch(used, column)))
                    .ToArray()
            ),
        ];
        settings.CustomColumns = TableColumns?.Length ?? used[^1] + 1;
    }
}
