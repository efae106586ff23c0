namespace OnboardDecoder.Recordings;

/// <summary>The first lines of a grid of numbers, and what they tell: its separator, width and titles.</summary>
internal sealed class GridOpening
{
    /// <summary>So many like rows settle the layout of a live grid, and show an index even under a header.</summary>
    public const int RowsThatSettle = 8;

    private const int MaxLines = NumberGrid.MaxTitleLines + 24;
    private const int MaxCharacters = 2 * LineReader.MaxLineLength;

    /// <param name="expected">Describes the rows, for the message if there are none.</param>
    /// <param name="liveWidth">If given, reading stops at a few like rows that have at least so many cells.</param>
    public GridOpening(LineReader reader, string expected, int? liveWidth)
    {
        List<TextLine> lines = ReadLines(reader, liveWidth);
        if (lines.Count == 0)
            throw new InputException(reader.Name, $"the file is empty. Expected {expected}.");

        Separator = LikeliestSeparator(lines);
        string[][] rows = [.. lines.Select(line => Cells.Split(line.Text, Separator))];
        if (!rows.Any(IsMostlyNumbers))
        {
            string cause = $"{InputException.Quote(lines[0].Text)} begins no rows of numbers. Expected {expected}.";
            throw new InputException(reader.Name, lines[0].Number, cause);
        }

        Width = CommonestWidth(rows.Where(IsMostlyNumbers));
        int titles = rows.TakeWhile(IsTitle).Count();
        if (titles > NumberGrid.MaxTitleLines)
        {
            throw new InputException(
                reader.Name,
                $"more than {NumberGrid.MaxTitleLines} lines of text stand before the numbers. Remove them."
            );
        }

        // A header may lack a name for the index column, or name a column that the rows leave empty.
        if (titles > 0 && Math.Abs(rows[titles - 1].Length - Width) <= 1)
            Header = rows[titles - 1];
        Lines = lines[titles..];
        Rows = [.. rows[titles..]];
    }

    public char Separator { get; }

    /// <summary>Cells in a row, labels included.</summary>
    public int Width { get; }

    /// <summary>The last title, if it is about as wide as the rows.</summary>
    public string[]? Header { get; }

    /// <summary>The lines that follow the titles.</summary>
    public List<TextLine> Lines { get; }

    /// <summary>The cells of those lines.</summary>
    public List<string[]> Rows { get; }

    private static List<TextLine> ReadLines(LineReader reader, int? liveWidth)
    {
        List<TextLine> lines = [];
        int characters = 0;
        while (lines.Count < MaxLines && characters < MaxCharacters && reader.NextUncommented(out var line))
        {
            lines.Add(new TextLine(reader.Number, line.ToString()));
            characters += line.Length;
            if (liveWidth is int leastWidth && EndsInLikeRows(lines, leastWidth))
                break;
        }

        return lines;
    }

    private static bool EndsInLikeRows(List<TextLine> lines, int leastWidth)
    {
        if (lines.Count < RowsThatSettle)
            return false;

        List<TextLine> last = lines[^RowsThatSettle..];
        char separator = LikeliestSeparator(last);
        string[][] rows = [.. last.Select(line => Cells.Split(line.Text, separator))];
        int width = rows[0].Length;
        return width >= leastWidth && rows.All(row => row.Length == width && IsMostlyNumbers(row));
    }

    /// <summary>The separator that yields the most numbers.</summary>
    private static char LikeliestSeparator(List<TextLine> lines)
    {
        int NumbersUnder(char separator) => lines.Sum(line => Cells.Split(line.Text, separator).Count(Cells.IsNumber));

        return Cells.Separators.MaxBy(NumbersUnder);
    }

    /// <summary>Of two widths that are equally common, the wider wins.</summary>
    private static int CommonestWidth(IEnumerable<string[]> rows)
    {
        IEnumerable<KeyValuePair<int, int>> countOfEachWidth = rows.CountBy(row => row.Length);
        return countOfEachWidth.MaxBy(entry => (Count: entry.Value, Width: entry.Key)).Key;
    }

    private static bool IsMostlyNumbers(string[] row)
    {
        int filledCells = row.Count(cell => cell.Length > 0);
        return 2 * row.Count(Cells.IsNumber) > filledCells;
    }

    /// <summary>A damaged first row must be an error and no title, or every later row would be a slot early.</summary>
    private bool IsTitle(string[] row)
    {
        if (!IsMostlyNumbers(row))
            return true;

        bool isShort = 2 * row.Length <= Width;
        bool mayBeACutRow = row.Length > 1 && row.All(Cells.IsNumber);
        return isShort && !mayBeACutRow;
    }
}

/// <summary>A line of a file, and its number from 1.</summary>
internal readonly record struct TextLine(long Number, string Text);
