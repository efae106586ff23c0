namespace OnboardDecoder.Recordings;

/// <summary>Delimited text whose header names the columns. Titles may stand above the header.</summary>
public sealed class NamedColumns : IDisposable
{
    // Joulescope's logger writes its settings, the header among them, and its events as comments of two kinds.
    private const string SettingMark = "#=";
    private const string EventMark = "#&";
    internal const string HeaderSetting = SettingMark + " header=";
    private const string UnitsSetting = SettingMark + " units=";

    private readonly LineReader _lines;
    private readonly char _separator;

    // Rows that were looked at ahead of their turn are kept here until they are asked for.
    private readonly Queue<TextLine> _rowsAhead = [];
    private long _lineNumber;

    /// <param name="isHeader">Recognises the header by its names.</param>
    /// <param name="expected">Describes that header, for the message if none is found.</param>
    public NamedColumns(InputFile file, Func<string[], bool> isHeader, string expected)
        : this(file, isHeader, expected, impliedNames: _ => null) { }

    /// <param name="impliedNames">Names the cells of a first row that needs no header, or returns null.</param>
    internal NamedColumns(
        InputFile file,
        Func<string[], bool> isHeader,
        string expected,
        Func<string[], string[]?> impliedNames
    )
    {
        _lines = new LineReader(file);
        int titleLines = 0;
        while (titleLines <= NumberGrid.MaxTitleLines && _lines.Next(out ReadOnlySpan<char> line))
        {
            string text = line.ToString();
            _lineNumber = _lines.Number;
            foreach (char separator in Cells.Separators)
            {
                _separator = separator;
                string[] cells = Cells.Split(text, separator);
                string[] names = Array.ConvertAll(
                    separator == Cells.Spaces ? WithUnitsJoined(cells) : cells,
                    WithoutCommentMark
                );
                if (names.Length > 1 && isHeader(names))
                {
                    Names = names;
                    HeaderLine = text;
                    return;
                }

                // A line above the row may be a header that gives the columns another order, so none is allowed.
                if (titleLines == 0 && impliedNames(cells) is string[] implied)
                {
                    Names = implied;
                    HasImpliedNames = true;
                    _rowsAhead.Enqueue(new TextLine(_lineNumber, text));
                    return;
                }
            }

            if (!IsLoggersNote(line))
                titleLines++;
        }

        throw new InputException(file.Name, $"no header row was found. Expected {expected}.");
    }

    public string[] Names { get; }

    /// <summary>The cells of the line last read.</summary>
    public List<Range> Fields { get; } = [];

    /// <summary>Whether the file has no header, so that the names were inferred from its first row.</summary>
    internal bool HasImpliedNames { get; }

    /// <summary>The header as it was written, or nothing if there is none.</summary>
    internal string HeaderLine { get; } = "";

    internal char Separator => _separator;

    public int IndexOf(string name) =>
        Array.FindIndex(Names, candidate => candidate.Equals(name, StringComparison.OrdinalIgnoreCase));

    public bool Next(out ReadOnlySpan<char> line)
    {
        if (!NextRow(out line))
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

    public InputException Error(string cause) => new(_lines.Name, _lineNumber, cause);

    public void Dispose() => _lines.Dispose();

    /// <summary>The cells of the next rows, which <see cref="Next"/> will still return. Long rows are fewer.</summary>
    internal List<string[]> Peek(int rows)
    {
        int characters = 0;
        while (_rowsAhead.Count < rows && characters < LineReader.MaxLineLength && NextInFile(out var line))
        {
            _rowsAhead.Enqueue(new TextLine(_lines.Number, line.ToString()));
            characters += line.Length;
        }

        return [.. _rowsAhead.Select(row => Cells.Split(row.Text, _separator))];
    }

    /// <summary>Where spaces separate the columns, "Time (s)" is still one name.</summary>
    private static string[] WithUnitsJoined(string[] words)
    {
        List<string> names = [];
        foreach (string word in words)
        {
            if (names.Count > 0 && word is ['(' or '[', ..])
                names[^1] += $" {word}";
            else
                names.Add(word);
        }

        return [.. names];
    }

    /// <summary>NumPy writes its header as a comment. The mark stays on the name if columns are then moved.</summary>
    private static string WithoutCommentMark(string cell)
    {
        bool isSetting = cell.StartsWith(HeaderSetting, StringComparison.OrdinalIgnoreCase);
        string name = isSetting ? cell[HeaderSetting.Length..] : cell;
        return name.TrimStart('#', ' ', '"');
    }

    /// <summary>A spreadsheet may have put the note in quotes, or moved the units with their columns.</summary>
    private static bool IsLoggersNote(ReadOnlySpan<char> line)
    {
        ReadOnlySpan<char> text = line.TrimStart("\" ");
        return text.StartsWith(SettingMark) || text.StartsWith(EventMark) || text.IndexOf(UnitsSetting) >= 0;
    }

    private bool NextRow(out ReadOnlySpan<char> line)
    {
        if (_rowsAhead.TryDequeue(out TextLine ahead))
        {
            line = ahead.Text;
            _lineNumber = ahead.Number;
            return true;
        }

        bool hasRow = NextInFile(out line);
        _lineNumber = _lines.Number;
        return hasRow;
    }

    private bool NextInFile(out ReadOnlySpan<char> line)
    {
        while (_lines.NextUncommented(out line))
        {
            if (!IsLoggersNote(line))
                return true;
        }

        return false;
    }
}
