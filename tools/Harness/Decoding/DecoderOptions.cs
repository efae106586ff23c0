using System.CommandLine;
using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Harness;

/// <summary>The matrix argument and the options that say how to decode it, shared by every verb that does.</summary>
internal sealed class DecoderOptions(
    Verb verb,
    int minMatrices = 1,
    int maxMatrices = MemoryPlan.MaxChannels,
    bool offersTable = true,
    bool offersSolvers = false
)
{
    private readonly Argument<string[]> _matrices = verb.Paths(
        "MATRIX",
        "Busy flags, a row for each slot and a column for each OBW: text or .npy, gzipped or not; - for standard input."
            + (maxMatrices > 1 ? " Several matrices are several channels." : ""),
        minMatrices,
        maxMatrices
    );

    private readonly Option<int?> _columns = verb.Number(
        "--columns",
        "The matrix's width, to confirm one that looks transposed.",
        1,
        4096
    );

    public SettingsOptions Settings { get; } = new(verb, offersTable, offersSolvers);

    public string[] Matrices(ParseResult parsed) => parsed.GetValue(_matrices) ?? [];

    /// <summary>The files that will be read.</summary>
    public IEnumerable<string?> Inputs(ParseResult parsed) => [.. Matrices(parsed), Settings.TablePath(parsed)];

    public DecodeJob Open(ParseResult parsed)
    {
        if (Inputs(parsed).Count(path => path == "-") > 1)
            throw new InputException("Standard input can be read only once.");
        DecoderSettings settings = Settings.Read(parsed);
        MatrixShape shape =
            settings.DataRate == DataRate.Custom
                ? ShapeUnderTable(Settings.TableColumns?[^1] + 1 ?? settings.CustomColumns)
                : MatrixShape.OfChannel(settings.DataRate.Columns(), settings.DataRate.ToString());
        var job = new DecodeJob(
            settings,
            Matrices(parsed),
            shape with
            {
                StatedColumns = parsed.GetValue(_columns),
            },
            Settings.TableColumns,
            verb.Terminal
        );
        if (Settings.FollowsGuard(parsed))
            settings.Guard = Math.Max(settings.Guard, (job.Channels[0].Columns - shape.MinColumns) / 2);
        return job;
    }

    /// <summary>A table of grid 0 ends up to 51 columns short of its channel.</summary>
    private MatrixShape ShapeUnderTable(int columns) =>
        new(
            columns,
            Settings.TableColumns == null ? DecoderSettings.MaxCustomColumns : columns + 51,
            1,
            "the hop table"
        );
}
