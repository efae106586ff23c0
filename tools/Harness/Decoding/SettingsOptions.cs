using System.CommandLine;
using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;
using OnboardDecoder.Simulation;
using OnboardDecoder.Solvers;

namespace OnboardDecoder.Harness;

/// <summary>The options that make <see cref="DecoderSettings"/>.</summary>
/// <param name="offersTable">False where the settings must fit a telecommand.</param>
internal sealed class SettingsOptions(Verb verb, bool offersTable, bool offersSolvers = false)
{
    private readonly Option<DataRate?> _dataRate = verb.Choice<DataRate>("--data-rate", "The channel's data rate.", rate => rate.IsReal());
    private readonly Option<int?> _fragments = verb.Number("--fragments", "The length of every frame.", 1, DecoderSettings.MaxCustomFragments);

    private readonly Option<string?>? _sequences = !offersTable ? null
        : verb.Text("--sequences", "TABLE", "Your own hop table for one grid, instead of a data rate: a row for each sequence, a zero-based column for each fragment.");

    private readonly Option<Configuration?>? _configuration = !offersTable ? null
        : verb.Choice<Configuration>("--configuration", "With --sequences: robust (code rate 1/3) or fast (2/3), to tell which frames are decodable.");

    private readonly Option<Method?> _method = verb.Choice<Method>(
        "--method",
        "greedy is the paper's Algorithm 1, and the default; prune drops frames that others explain."
            + (offersSolvers ? " On the ground, ilp solves the paper's integer program, and cover makes the best estimate." : ""),
        method => offersSolvers || method <= Method.Prune);

    private readonly Option<int?> _depth = verb.Number<int>("--depth", "Start slots searched at once. Deeper is cheaper; 1 adds no latency.", 1, DecoderSettings.MaxDepth, DecoderSettings.MaxDepth);
    private readonly Option<bool> _rejectJammed = verb.Flag("--reject-jammed", "Set aside slots in which every flag is set, as a board does from boot.");

    /// <summary>After <see cref="Read"/>, for a table too wide for the firmware: the columns that it uses, which then stand for it.</summary>
    public int[]? TableColumns { get; private set; }

    public static int RealLength(int fragments) => fragments <= DataRates.LongestFrame ? fragments
        : throw new InputException($"--fragments is {fragments}, but no LoRaWAN frame has more than {DataRates.LongestFrame}. Longer frames need a hop table of their own.");

    public Method MethodOf(ParseResult parsed) => parsed.GetValue(_method) ?? Method.Greedy;

    public string? TablePath(ParseResult parsed) => _sequences == null ? null : parsed.GetValue(_sequences);

    public bool AreGiven(ParseResult parsed) => parsed.GetValue(_dataRate) != null || parsed.GetValue(_fragments) != null || TablePath(parsed) != null;

    public DecoderSettings Read(ParseResult parsed)
    {
        DataRate? rate = parsed.GetValue(_dataRate);
        string? table = TablePath(parsed);
        int? fragments = parsed.GetValue(_fragments);
        if (rate == null == (table == null))
            throw new InputException(offersTable ? "Give either --data-rate or --sequences." : "Give --data-rate.");
        var settings = new DecoderSettings
        {
            DataRate = rate ?? DataRate.Custom,
            Depth = parsed.GetValue(_depth)!.Value,
            RejectJammed = parsed.GetValue(_rejectJammed),
            Prune = MethodOf(parsed) == Method.Prune,
            CustomCodeRateThirds = (int?)(_configuration == null ? null : parsed.GetValue(_configuration)) ?? 0,
        };
        if (table == null && settings.CustomCodeRateThirds != 0)
            throw new InputException("--configuration goes with --sequences. A data rate has its own code rate.");
        if (table != null)
            UseTable(settings, table, fragments);
        else
            settings.Fragments = RealLength(fragments ?? throw new InputException("Give --fragments, the length of every frame."));
        return settings;
    }

    private void UseTable(DecoderSettings settings, string path, int? fragments)
    {
        using InputFile file = verb.Terminal.Open(path);
        int[][] table = HopTableFile.Read(file, DecoderSettings.MaxSequences, DecoderSettings.MaxCustomFragments, verb.Terminal.Messages.WriteLine);
        if (fragments > table[0].Length)
            throw new InputException(path, $"its sequences have {table[0].Length} fragments, fewer than the {fragments} of --fragments.");
        settings.Fragments = fragments ?? table[0].Length;
        int[] used = [.. table.SelectMany(hops => hops).Distinct().Order()];
        if (used.Length > DecoderSettings.MaxCustomColumns)
            throw new InputException(path, $"it uses {used.Length} different columns, past the limit of {DecoderSettings.MaxCustomColumns}. A table describes one grid.");
        TableColumns = used[^1] < DecoderSettings.MaxCustomColumns ? null : used;
        settings.CustomHops = [.. table.Select(hops => hops[..settings.Fragments].Select(column => (byte)(TableColumns == null ? column : Array.BinarySearch(used, column))).ToArray())];
        settings.CustomColumns = TableColumns?.Length ?? used[^1] + 1;
    }
}
