using System.CommandLine;
using OnboardDecoder.Firmware;
using OnboardDecoder.Pipelines;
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
    private const int WidestMatrix = 4096;

    // A table of grid 0 ends short of its channel by a column for each other grid, and a channel has up to 52 grids.
    private const int MostColumnsPastATable = 51;

    private readonly Argument<string[]> _matrices = verb.InputPaths(
        "MATRIX",
        "Busy flags, a row for each slot and a column for each OBW: text or .npy, gzipped or not; - for "
            + "standard input."
            + (maxMatrices > 1 ? " Several matrices are several channels." : ""),
        minMatrices,
        maxMatrices
    );

    private readonly Option<int?> _columns = verb.Number(
        "--columns",
        "The matrix's width, to confirm one that looks transposed.",
        1,
        WidestMatrix
    );

    public SettingsOptions Settings { get; } = new(verb, offersTable, offersSolvers);

    public string[] Matrices(ParseResult parsed) => parsed.GetValue(_matrices) ?? [];

    /// <summary>For verbs that can do without a matrix.</summary>
    public DecodeJob? OpenIfGiven(ParseResult parsed, DecoderSettings? preset = null) =>
        Matrices(parsed).Length == 0 ? null : Open(parsed, preset);

    /// <param name="preset">If given, it supplies whatever the options leave out, and so the guard band too.</param>
    public DecodeJob Open(ParseResult parsed, DecoderSettings? preset = null)
    {
        DecoderSettings settings = preset == null ? Settings.Read(parsed) : Settings.ReadOnTopOf(preset, parsed);
        MatrixShape shape = ShapeFor(settings) with { StatedColumns = parsed.GetValue(_columns) };
        var job = new DecodeJob(verb.Context, settings, Matrices(parsed), shape, Settings.TableColumns);
        if (preset == null && Settings.FollowsGuard(parsed))
        {
            int matrixGuard = (job.Channels[0].Columns - shape.MinColumns) / 2;
            settings.Guard = Math.Max(settings.Guard, matrixGuard);
        }

        return job;
    }

    private MatrixShape ShapeFor(DecoderSettings settings)
    {
        const string Owner = "the hop table";
        if (settings.DataRate != DataRate.Custom)
            return MatrixShape.OfChannel(settings.DataRate.Columns(), settings.DataRate.ToString());
        if (Settings.TableColumns is not int[] used)
            return new MatrixShape(settings.CustomColumns, DecoderSettings.MaxCustomColumns, 1, Owner);

        int columns = used[^1] + 1;
        return new MatrixShape(columns, columns + MostColumnsPastATable, 1, Owner);
    }
}
