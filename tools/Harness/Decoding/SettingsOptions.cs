using System.CommandLine;
using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Harness;

/// <summary>The options that make <see cref="DecoderSettings"/>.</summary>
/// <param name="offersTable">False where the settings must fit a telecommand.</param>
internal sealed class SettingsOptions(Verb verb, bool offersTable)
{
    private readonly Option<DataRate?> _dataRate = verb.Choice<DataRate>("--data-rate", "The channel's data rate.", rate => rate.IsReal());
    private readonly Option<int?> _fragments = verb.Number("--fragments", "The length of every frame.", 1, DecoderSettings.MaxCustomFragments);

    private readonly Option<string?>? _sequences = !offersTable ? null
        : verb.Text("--sequences", "TABLE", "Your own hop table for one grid, instead of a data rate: a row for each sequence, a zero-based column for each fragment.");

    private readonly Option<int?> _depth = verb.Number<int>("--depth", "Start slots searched at once. Deeper is cheaper; 1 adds no latency.", 1, DecoderSettings.MaxDepth, DecoderSettings.MaxDepth);
    private readonly Option<bool> _rejectJammed = verb.Flag("--reject-jammed", "Set aside slots in which every flag is set, as a board does from boot.");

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
        };
        if (table != null)
            UseTable(settings, table, fragments);
        else if (fragments > DataRates.LongestFrame)
            throw new InputException($"--fragments is {fragments}, but no LoRaWAN frame has more than {DataRates.LongestFrame}. Longer frames need --sequences.");
        else
            settings.Fragments = fragments ?? throw new InputException("Give --fragments, the length of every frame.");
        return settings;
    }

    private void UseTable(DecoderSettings settings, string path, int? fragments)
    {
        using InputFile file = verb.Terminal.Open(path);
        byte[][] table = HopTableFile.Read(file, DecoderSettings.MaxSequences, DecoderSettings.MaxCustomFragments, verb.Terminal.Messages.WriteLine);
        if (fragments > table[0].Length)
            throw new InputException(path, $"its sequences have {table[0].Length} fragments, fewer than the {fragments} of --fragments.");
        settings.Fragments = fragments ?? table[0].Length;
        settings.CustomHops = [.. table.Select(hops => hops[..settings.Fragments])];
        settings.CustomColumns = table.Max(hops => hops.Max()) + 1;
    }
}
