namespace OnboardDecoder.Recordings;

/// <summary>
/// A matrix in any supported form, checked against the shape that the decoder needs. From a pipe, the first few rows of
/// text come together, and each later row as soon as it has arrived.
/// </summary>
public sealed class MatrixFile : IRowSource, IDisposable
{
    /// <summary>118 days of air.</summary>
    public const int MaxSlots = 100_000_000;

    private const string HowToTranspose =
        "Save it with a row for each slot and a column for each OBW (in NumPy or pandas, matrix.T).";

    private readonly InputFile _file;
    private readonly MatrixShape _shape;
    private readonly NumberGrid? _grid;
    private readonly long? _firstLine;
    private readonly IRowSource _rows;

    /// <summary>Takes over <paramref name="file"/>, and closes it even if the matrix is refused.</summary>
    public MatrixFile(InputFile file, MatrixShape shape)
    {
        _file = file;
        _shape = shape;
        Marks = new SlotMarks(file.Name);
        try
        {
            if (file.Head.StartsWith(NpyHeader.Magic))
            {
                var array = new NpyMatrix(file);
                CheckShape(array.Columns, array.Slots);
                _rows = array;
                return;
            }

            _grid = new NumberGrid(
                TapMarks(file),
                "a row of flags for each slot",
                liveWidth: IsPipe ? shape.MinColumns : null
            );
            var text = new TextMatrix(_grid, shape);
            _firstLine = _grid.Line;
            _rows = CheckShapeOfText(text.Observe(_ => Marks.NoteRow(_grid.Line)));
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

    /// <summary>The board's slots, if the matrix was recorded from one.</summary>
    internal SlotMarks Marks { get; }

    private bool IsPipe => _file.Progress == null;

    public bool Read(Span<ushort> row)
    {
        if (!_rows.Read(row))
        {
            // Text on a pipe shows its number of rows only now.
            CheckShape(Columns, SlotsRead);
            return false;
        }

        SlotsRead++;
        if (SlotsRead > MaxSlots)
            throw new InputException(Name, $"the matrix is past the limit of {MaxSlots:N0} slots. Split it.");
        return true;
    }

    public void Dispose()
    {
        _grid?.Dispose();
        _file.Dispose();
    }

    /// <summary>A recording opens with a mark, so other files are spared the search for them.</summary>
    private InputFile TapMarks(InputFile file) =>
        file.Head.Contains((byte)'#') ? new InputFile(file.Name, new CommentTap(file.Stream, Marks.NoteComment)) : file;

    /// <summary>Returns all the rows of <paramref name="text"/>, including those that the check has read.</summary>
    private IRowSource CheckShapeOfText(IRowSource text)
    {
        int tellingSlots = MostSlotsIfTransposed(text.Columns);
        FlagMatrix start = FlagMatrix.Load(text, tellingSlots + 1);
        bool hasEnded = start.Slots <= tellingSlots;
        CheckShape(text.Columns, hasEnded ? start.Slots : null);
        return start.Reader(rest: text);
    }

    /// <summary>
    /// Only the number of rows tells a transposed matrix from a wide one, so a file is read far enough to know it. On a
    /// live pipe, that would hold the rows back for half a minute or more.
    /// </summary>
    private int MostSlotsIfTransposed(int columns)
    {
        bool hasExpectedWidth = columns == (_shape.StatedColumns ?? _shape.MinColumns);
        if (hasExpectedWidth || IsPipe)
            return 0;
        return _shape.Allows(columns) ? _shape.MinColumns : _shape.MaxColumns;
    }

    /// <param name="slots">The number of rows, if it is known yet.</param>
    private void CheckShape(int columns, int? slots)
    {
        if (_shape.StatedColumns is int stated && stated != columns)
            throw ShapeError($"the rows have {columns} columns, but --columns says {stated}.");

        if (!_shape.Allows(columns))
        {
            throw ShapeError(
                $"the rows have {columns} columns, but {_shape.Owner} needs {AllowedWidths()}. {WidthAdvice(slots)}"
            );
        }

        if (_shape.StatedColumns == null && columns != _shape.MinColumns && slots == _shape.MinColumns)
        {
            throw ShapeError(
                $"with {slots} rows of {columns} columns, the matrix looks transposed. {HowToTranspose} "
                    + $"If it is right as it is, add --columns {columns}."
            );
        }
    }

    private string AllowedWidths()
    {
        bool takesGuardBand = _shape.Step == 2;
        return takesGuardBand
            ? $"{_shape.MinColumns}, plus an equal guard band of up to {MatrixShape.MaxGuard} on each side"
            : $"{_shape.MinColumns} to {_shape.MaxColumns}";
    }

    private string WidthAdvice(int? slots)
    {
        const string CheckTheColumns = "Check the data rate or hop table, and remove columns that are not flags.";
        if (slots is int rows && _shape.Allows(rows))
            return $"With {rows} rows, the matrix looks transposed. {HowToTranspose}";
        if (slots == null && IsPipe)
            return $"{CheckTheColumns} Or is the matrix transposed? {HowToTranspose}";
        return CheckTheColumns;
    }

    private InputException ShapeError(string cause) =>
        _firstLine is long line ? new InputException(Name, line, cause) : new InputException(Name, cause);
}
