using System.CommandLine;
using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Harness;

/// <summary>The matrix argument and the options that say how to decode it, shared by every verb that does.</summary>
internal sealed class DecoderOptions(Verb verb, int maxChannels = MemoryPlan.MaxChannels)
{
    private readonly Argument<string[]> _matrices = verb.Paths(
        "MATRIX",
        "Busy flags, a row for each slot and a column for each OBW: text or .npy, gzipped or not; - for standard input." + (maxChannels > 1 ? " Several matrices are several channels." : ""),
        maxChannels);

    private readonly Option<DataRate?> _dataRate = verb.Choice<DataRate>("--data-rate", "The channel's data rate.", rate => rate.IsReal());
    private readonly Option<int?> _fragments = verb.Number("--fragments", "The length of every frame.", 1, DecoderSettings.MaxCustomFragments);
    private readonly Option<string?> _sequences = verb.Text("--sequences", "TABLE", "Your own hop table for one grid, instead of a data rate: a row for each sequence, a zero-based column for each fragment.");
    private readonly Option<int?> _depth = verb.Number<int>("--depth", "Start slots searched at once. Deeper is cheaper; 1 adds no latency.", 1, DecoderSettings.MaxDepth, DecoderSettings.MaxDepth);
    private readonly Option<bool> _rejectJammed = verb.Flag("--reject-jammed", "Set aside slots in which every flag is set, as a board does.");
    private readonly Option<int?> _columns = verb.Number("--columns", "The matrix's width, to confirm one that looks transposed.", 1, 4096);

    /// <summary>The files that will be read.</summary>
    public IEnumerable<string?> Inputs(ParseResult parsed) => [.. parsed.GetRequiredValue(_matrices), parsed.GetValue(_sequences)];

    public DecodeJob Open(ParseResult parsed)
    {
        if (Inputs(parsed).Count(path => path == "-") > 1)
            throw new InputException("Standard input can be read only once.");
        DecoderSettings settings = Settings(parsed);
        MatrixShape shape = settings.DataRate == DataRate.Custom
            ? new MatrixShape(settings.CustomColumns, DecoderSettings.MaxCustomColumns, 1, "the hop table")
            : MatrixShape.OfChannel(settings.DataRate.Columns(), settings.DataRate.ToString());
        return new DecodeJob(settings, parsed.GetRequiredValue(_matrices), shape with { StatedColumns = parsed.GetValue(_columns) }, verb.Terminal);
    }

    private DecoderSettings Settings(ParseResult parsed)
    {
        DataRate? rate = parsed.GetValue(_dataRate);
        string? table = parsed.GetValue(_sequences);
        int? fragments = parsed.GetValue(_fragments);
        if (rate == null == (table == null))
            throw new InputException("Give either --data-rate or --sequences.");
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
