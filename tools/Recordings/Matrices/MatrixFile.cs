namespace OnboardDecoder.Recordings;

/// <summary>A matrix in any supported form, checked against the shape that the decoder needs.</summary>
public sealed class MatrixFile : IRowSource, IDisposable
{
    /// <summary>118 days of air.</summary>
    public const int MaxSlots = 100_000_000;

    private const string Transpose =
        "Save it with a row for each slot and a column for each OBW (in NumPy or pandas, matrix.T).";

    private readonly InputFile _file;
    private readonly NumberGrid? _grid;
    private readonly IRowSource _rows;

    /// <summary>Takes over <paramref name="file"/>, and closes it even if the matrix is refused.</summary>
    public MatrixFile(InputFile file, MatrixShape shape)
    {
        _file = file;
        try
        {
            if (file.Head.StartsWith(NpyMatrix.Magic))
            {
                var array = new NpyMatrix(file);
                CheckShape(shape, array.Columns, array.Slots, cause => new InputException(Name, cause));
                _rows = array;
                return;
            }

            _grid = new NumberGrid(file, "a row of flags for each slot");
            var text = new TextMatrix(_grid, shape);
            long firstLine = _grid.Line;

            // Only the number of rows tells a transposed matrix from a wide one, so read far enough to know it.
            int deciding =
                text.Columns == (shape.StatedColumns ?? shape.MinColumns) ? 0
                : shape.Allows(text.Columns) ? shape.MinColumns
                : shape.MaxColumns;
            FlagMatrix start = FlagMatrix.Load(text, deciding + 1);
            CheckShape(shape, text.Columns, start.Slots <= deciding ? start.Slots : null, cause => new InputException(
                Name,
                firstLine,
                cause
            ));
            _rows = start.Reader(text);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Name => _file.Name;

    public int Columns => _rows.Columns;

    public int SlotsRead { get; private set; }

    public double? Progress => _file.Progress;

    public bool Read(Span<ushort> row)
    {
        if (!_rows.Read(row))
            return false;
        if (++SlotsRead > MaxSlots)
            throw new InputException(Name, $"the matrix is past the limit of {MaxSlots:N0} slots. Split it.");
        return true;
    }

    public void Dispose()
    {
        _grid?.Dispose();
        _file.Dispose();
    }

    private static void CheckShape(MatrixShape shape, int columns, int? slots, Func<string, InputException> error)
    {
        if (shape.StatedColumns is int stated && stated != columns)
            throw error($"the rows have {columns} columns, but --columns says {stated}.");
        if (!shape.Allows(columns))
        {
            string widths =
                shape.Step == 2
                    ? $"{shape.MinColumns}, plus an equal guard band of up to {MatrixShape.MaxGuard} on each side"
                    : $"{shape.MinColumns} to {shape.MaxColumns}";
            throw error(
                $"the rows have {columns} columns, but {shape.Owner} needs {widths}. "
                    + (
                        slots is int rows && shape.Allows(rows)
                            ? $"With {rows} rows, the matrix looks transposed. {Transpose}"
                            : "Check the data rate or hop table, and remove columns that are not flags."
                    )
            );
        }

        if (shape.StatedColumns == null && columns != shape.MinColumns && slots == shape.MinColumns)
        {
            throw error(
                $"with {slots} rows of {columns} columns, the matrix looks transposed. {Transpose} If it is right as it is, add --columns {columns}."
            );
        }
    }
}
