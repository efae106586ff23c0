namespace OnboardDecoder.Recordings;

/// <summary>
/// A rectangle of numbers in delimited text. It finds the separator and passes over titles and comments; the caller
/// judges from <see cref="Sample"/> which rows and columns are labels.
/// </summary>
public sealed class NumberGrid : IDisposable
{
    public const int MaxTitleLines = 40;

    private readonly LineReader _lines;
    private readonly Queue<TextLine> _sampledLines;
    private readonly List<Range> _cells = [];
    private readonly char _separator;
    private long? _lineLastRead;

    public NumberGrid(InputFile file, string expected)
        : this(file, expected, liveWidth: null) { }

    /// <param name="liveWidth">
    /// For rows that must not be held back: the fewest cells that they can have. The sample is then only a few rows.
    /// </param>
    internal NumberGrid(InputFile file, string expected, int? liveWidth)
    {
        _lines = new LineReader(file);
        var opening = new GridOpening(_lines, expected, liveWidth);
        _separator = opening.Separator;
        _sampledLines = new Queue<TextLine>(opening.Lines);
        Width = opening.Width;
        Header = opening.Header;
        Sample = opening.Rows;
    }

    public string Name => _lines.Name;

    /// <summary>Cells in a row, labels included.</summary>
    public int Width { get; }

    /// <summary>The row of column names, if there is one.</summary>
    public string[]? Header { get; private set; }

    /// <summary>The first rows, as text.</summary>
    public List<string[]> Sample { get; }

    /// <summary>The line of the row last read or, before any, of the first.</summary>
    public long Line => _lineLastRead ?? _sampledLines.Peek().Number;

    /// <summary>
    /// Whether the header calls a column an index, by leaving it unnamed or by one of <paramref name="names"/>.
    /// </summary>
    public bool IsNamedIndex(int column, params string[] names)
    {
        if (Header?.Length != Width)
            return false;

        // When pandas reads an index that has no name, it calls it "Unnamed: 0".
        string name = Header[column];
        bool isUnnamed = name.Length == 0 || name.StartsWith("Unnamed", StringComparison.Ordinal);
        return isUnnamed || names.Append("index").Contains(name, StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>Takes the first row as the header, although it holds numbers.</summary>
    public void TakeNumericHeader()
    {
        if (_sampledLines.Count == 1)
            throw Error("no rows follow the header.");

        Header = Sample[0];
        Sample.RemoveAt(0);
        _sampledLines.Dequeue();
    }

    /// <summary>
    /// Reads a row into <see cref="Width"/> values. Text is NaN among the first <paramref name="labels"/>, and an error
    /// elsewhere.
    /// </summary>
    public bool Read(Span<double> values, int labels)
    {
        if (!NextLine(out ReadOnlySpan<char> line))
            return false;

        Cells.Split(line, _separator, _cells);
        RequireFullWidth();
        for (int column = 0; column < Width; column++)
        {
            ReadOnlySpan<char> cell = line[_cells[column]];
            if (Cells.TryNumber(cell, out values[column]))
                continue;
            if (column >= labels)
                throw NotANumber(cell, column);
            values[column] = double.NaN;
        }

        return true;
    }

    public InputException Error(string cause) => new(Name, Line, cause);

    public void Dispose() => _lines.Dispose();

    private bool NextLine(out ReadOnlySpan<char> line)
    {
        if (_sampledLines.TryDequeue(out TextLine sampled))
        {
            line = sampled.Text;
            _lineLastRead = sampled.Number;
            return true;
        }

        if (!_lines.NextUncommented(out line))
            return false;
        _lineLastRead = _lines.Number;
        return true;
    }

    private void RequireFullWidth()
    {
        if (Header?.Length > Width)
        {
            throw Error(
                $"the header names {Header.Length} columns, but the rows have {Width}. "
                    + "Fill the last column, or remove its name."
            );
        }

        if (_cells.Count != Width)
        {
            string cells = _cells.Count == 1 ? "1 cell" : $"{_cells.Count} cells";
            throw Error(
                $"the row has {cells}, where the others have {Width}. Complete the row, or remove it if it is not data."
            );
        }
    }

    private InputException NotANumber(ReadOnlySpan<char> cell, int column)
    {
        string content = cell.IsEmpty ? "empty" : InputException.Quote(cell);
        return Error($"cell {column + 1} is {content}. Write a number, TRUE or FALSE.");
    }
}
