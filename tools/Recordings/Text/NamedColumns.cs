namespace OnboardDecoder.Recordings;

/// <summary>Delimited text whose header names the columns. Titles may stand above the header.</summary>
public sealed class NamedColumns : IDisposable
{
    private readonly LineReader _lines;
    private readonly char _separator;

    /// <param name="isHeader">Recognises the header by its names.</param>
    /// <param name="expected">Describes that header, for the message if none is found.</param>
    public NamedColumns(InputFile file, Func<string[], bool> isHeader, string expected)
    {
        _lines = new LineReader(file);
        int linesTried = 0;
        while (linesTried <= NumberGrid.MaxTitleLines && _lines.Next(out ReadOnlySpan<char> line))
        {
            // NumPy writes its header as a comment.
            string text = line.ToString().TrimStart('#', ' ');
            foreach (char separator in Cells.Separators)
            {
                string[] names = Cells.Split(text, separator);
                if (names.Length > 1 && isHeader(names))
                {
                    Names = names;
                    _separator = separator;
                    return;
                }
            }

            linesTried++;
        }

        throw new InputException(file.Name, $"no header row was found. Expected {expected}.");
    }

    public string[] Names { get; }

    /// <summary>The cells of the line last read.</summary>
    public List<Range> Fields { get; } = [];

    public int IndexOf(string name) =>
        Array.FindIndex(Names, candidate => candidate.Equals(name, StringComparison.OrdinalIgnoreCase));

    public bool Next(out ReadOnlySpan<char> line)
    {
        if (!_lines.NextUncommented(out line))
            return false;
        Cells.Split(line, _separator, Fields);
        if (Fields.Count > Names.Length)
        {
            throw Error(
                $"the row has {Fields.Count} cells, but the header names {Names.Length}. "
                    + "Are commas both separators and decimal marks?"
            );
        }

        return true;
    }

    public ReadOnlySpan<char> Cell(ReadOnlySpan<char> line, int column) =>
        column >= 0 && column < Fields.Count ? line[Fields[column]] : default;

    public double Number(ReadOnlySpan<char> line, int column)
    {
        ReadOnlySpan<char> cell = Cell(line, column);
        if (Cells.TryNumber(cell, out double value) && double.IsFinite(value))
            return value;

        string content = cell.IsEmpty ? "missing" : InputException.Quote(cell);
        throw Error($"{InputException.Quote(Names[column])} is {content}, where a number is needed.");
    }

    public long WholeNumber(ReadOnlySpan<char> line, int column, long least, long most)
    {
        double value = Number(line, column);
        if (double.IsInteger(value) && value >= least && value <= most)
            return (long)value;

        string name = InputException.Quote(Names[column]);
        throw Error($"{name} is {value}, where a whole number from {least} to {most} is needed.");
    }

    public InputException Error(string cause) => _lines.Error(cause);

    public void Dispose() => _lines.Dispose();
}
