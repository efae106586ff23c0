namespace OnboardDecoder.Recordings;

/// <summary>The widths that a matrix may have.</summary>
/// <param name="Step">2 where extra columns are a guard band on both sides, and otherwise 1.</param>
/// <param name="Owner">Who asks for this shape, as the subject of a message: "DR8".</param>
public sealed record MatrixShape(int MinColumns, int MaxColumns, int Step, string Owner)
{
    public const int MaxGuard = 128;

    /// <summary>The width that the user vouches for, which settles whether a matrix is transposed.</summary>
    public int? StatedColumns { get; init; }

    public static MatrixShape OfChannel(int columns, string dataRate) =>
        new(columns, columns + 2 * MaxGuard, 2, dataRate);

    public bool Allows(long columns) =>
        columns >= MinColumns && columns <= MaxColumns && (columns - MinColumns) % Step == 0;
}
