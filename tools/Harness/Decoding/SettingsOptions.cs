using System.CommandLine;
using OnboardDecoder.Firmware;
using OnboardDecoder.Pipelines;
using OnboardDecoder.Recordings;
using OnboardDecoder.Simulation;
using OnboardDecoder.Solvers;

namespace OnboardDecoder.Harness;

/// <summary>The options that make <see cref="DecoderSettings"/>.</summary>
internal sealed class SettingsOptions
{
    public const string OnlyForAir = "is for real air. Leave out --fragments and --sequences.";

    private readonly Verb _verb;
    private readonly Option<RateChoice?> _dataRate;
    private readonly Option<int?> _fragments;
    private readonly Option<string?>? _sequences;
    private readonly Option<Configuration?>? _configuration;
    private readonly Option<Method?> _method;
    private readonly Option<int?> _depth;
    private readonly Option<bool> _rejectJammed;
    private readonly Option<double?> _misses;
    private readonly AirOptions _air;

    /// <param name="offersTable">False where the settings must fit a telecommand.</param>
    public SettingsOptions(Verb verb, bool offersTable, bool offersSolvers = false)
    {
        _verb = verb;
        _dataRate = RateChoice.Declare(verb, "The channel's data rate.");
        string orTable = offersTable ? " or --sequences" : "";
        _fragments = verb.Number(
            "--fragments",
            "The paper's model: frames start on slots, and all have this length. "
                + $"Without it{orTable}, the mode is real air.",
            1,
            offersTable ? DecoderSettings.MaxCustomFragments : DataRates.LongestFrame
        );
        if (offersTable)
        {
            _sequences = verb.InputOption(
                "--sequences",
                "TABLE",
                "Your own hop table for one grid, instead of a data rate: a row for each sequence, a zero-based "
                    + "column for each fragment."
            );
            _configuration = verb.Choice<Configuration>(
                "--configuration",
                "With --sequences: robust (code rate 1/3) or fast (2/3), to tell which frames are decodable."
            );
        }

        _method = DeclareMethod(verb, offersSolvers);
        _depth = verb.Number<int>(
            "--depth",
            "Start slots searched at once. Deeper is cheaper; 1 adds no latency.",
            1,
            DecoderSettings.MaxDepth,
            DecoderSettings.MaxDepth
        );
        _rejectJammed = verb.Flag(
            "--reject-jammed",
            "Set aside slots in which every flag is set, as real air always does."
        );
        _misses = verb.Number(
            "--misses",
            "The share of a frame's cells that may be free. The default is 0.15 for real air, and otherwise 0.",
            0,
            DecoderSettings.MaxMissPercent / 100.0
        );
        _air = new AirOptions(verb);
    }

    /// <summary>After <see cref="Read"/>, for a table too wide for the firmware: the columns that it uses.</summary>
    public int[]? TableColumns { get; private set; }

    public static int RealLength(int fragments)
    {
        if (fragments <= DataRates.LongestFrame)
            return fragments;

        throw new InputException(
            $"--fragments is {fragments}, but no LoRaWAN frame has more than {DataRates.LongestFrame}. "
                + "Longer frames need a hop table of their own."
        );
    }

    public Method MethodOf(ParseResult parsed) =>
        parsed.GetValue(_method) ?? (IsAir(parsed) ? Method.Prune : Method.Greedy);

    /// <summary>Whether the guard band is to follow the matrix's.</summary>
    public bool FollowsGuard(ParseResult parsed) => IsAir(parsed) && !_air.GivesGuard(parsed);

    public bool AreGiven(ParseResult parsed) => parsed.GetValue(_dataRate) != null || !IsAir(parsed);

    public DecoderSettings Read(ParseResult parsed) => ReadAt(parsed, parsed.GetValue(_dataRate));

    /// <summary>The same, but whatever the options leave out stays as <paramref name="preset"/> has it.</summary>
    public DecoderSettings ReadOnTopOf(DecoderSettings preset, ParseResult parsed)
    {
        // The paper's model has one rate, so it takes the slower of a pair.
        var presetRates = new RateChoice(preset.DataRate, preset.HearsBothRates && IsAir(parsed));
        DecoderSettings settings = ReadAt(parsed, parsed.GetValue(_dataRate) ?? presetRates);
        if (FollowsGuard(parsed))
            settings.Guard = preset.Guard;
        if (settings.IsAir && !_air.GivesDrift(parsed))
            settings.MaxDrift = preset.MaxDrift;
        if (!settings.IsValid())
            throw new InputException($"The firmware would refuse these settings. See obdec {_verb.Name} --help.");
        return settings;
    }

    private DecoderSettings ReadAt(ParseResult parsed, RateChoice? rates)
    {
        bool hasRate = rates != null;
        bool hasTable = TablePath(parsed) != null;
        if (hasRate == hasTable)
        {
            throw new InputException(
                _sequences == null ? "Give --data-rate." : "Give either --data-rate or --sequences."
            );
        }
        if (hasRate && _configuration != null)
            Verb.Refuse(parsed, "goes with --sequences. A data rate has its own code rate.", _configuration);

        DecoderSettings settings = IsAir(parsed) ? ReadAir(parsed, rates!) : ReadSlotted(parsed, rates);
        settings.Depth = parsed.GetValue(_depth)!.Value;
        settings.Prune = MethodOf(parsed) == Method.Prune;
        if (parsed.GetValue(_misses) is double misses)
            settings.MissPercent = AirOptions.Percent(misses);
        return settings;
    }

    private static Option<Method?> DeclareMethod(Verb verb, bool offersSolvers)
    {
        const string InFirmware =
            "greedy is the paper's Algorithm 1, and the default for its model; prune drops frames that others "
            + "explain, and is the default for real air.";
        const string OnTheGround =
            " On the ground, ilp solves the paper's integer program, and cover makes the best estimate.";
        return offersSolvers
            ? verb.Choice<Method>("--method", InFirmware + OnTheGround)
            : verb.Choice<Method>("--method", InFirmware, method => method <= Method.Prune);
    }

    private string? TablePath(ParseResult parsed) => _sequences == null ? null : parsed.GetValue(_sequences);

    public bool IsAir(ParseResult parsed) => parsed.GetValue(_fragments) == null && TablePath(parsed) == null;

    private DecoderSettings ReadAir(ParseResult parsed, RateChoice rates)
    {
        if (MethodOf(parsed) > Method.Prune)
        {
            throw new InputException(
                "ilp and cover solve the paper's model. Give --fragments, or use prune for real air."
            );
        }
        return _air.Read(parsed, rates);
    }

    private DecoderSettings ReadSlotted(ParseResult parsed, RateChoice? rates)
    {
        Verb.Refuse(parsed, OnlyForAir, _air.All);
        if (rates is { IsPair: true })
            throw new InputException($"--data-rate {rates} {OnlyForAir}");

        int? fragments = parsed.GetValue(_fragments);
        var settings = new DecoderSettings { RejectJammed = parsed.GetValue(_rejectJammed) };
        if (rates != null)
        {
            settings.DataRate = rates.Rate;
            settings.Fragments = RealLength(fragments!.Value);
            return settings;
        }

        // A configuration's number is its code rate in thirds.
        settings.DataRate = DataRate.Custom;
        settings.CustomCodeRateThirds = (int?)parsed.GetValue(_configuration!) ?? 0;
        TableColumns = CustomTable.Load(_verb.Context, TablePath(parsed)!, fragments, settings);
        return settings;
    }
}
