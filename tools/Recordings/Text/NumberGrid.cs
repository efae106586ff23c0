namespace OnboardDecoder.Recordings;

/// <summary>
/// A rectangle of numbers in delimited text. It finds the separator and passes over titles and comments; the caller
/// judges from <see cref="Sample"/> which rows and columns are labels.
/// </summary>
public sealed class NumberGrid : IDisposable
{
    public const int MaxTitleLines = 40;

    private const int SampleLines = MaxTitleLines + 24;

    private readonly LineReader _lines;
    private readonly Queue<(long Number, string Text)> _pending = new();
    private readonly List<Range> _cells = [];
    private readonly char _separator;

    public NumberGrid(InputFile file, string expected)
    {
        _lines = new LineReader(file);
        while (
            _pending.Count < SampleLines
            && _pending.Sum(sampled => sampled.Text.Length) < 2 * LineReader.MaxLineLength
            && _lines.NextUncommented(out ReadOnlySpan<char> line)
        )
        {
            _pending.Enqueue((_lines.Number, line.ToString()));
        }

        if (_pending.Count == 0)
            throw new InputException(Name, $"the file is empty. Expected {expected}.");

        _separator = Cells.Separators.MaxBy(separator =>
            _pending.Sum(line => Cells.Split(line.Text, separator).Count(IsNumber))
        );
        string[][] rows = [.. _pending.Select(line => Cells.Split(line.Text, _separator))];
        int[] widths = [.. rows.Where(IsMostlyNumbers).Select(row => row.Length)];
        if (widths.Length == 0)
        {
            throw new InputException(
                Name,
                _pending.Peek().Number,
                $"{InputException.Quote(_pending.Peek().Text)} begins no rows of numbers. Expected {expected}."
            );
        }

        Width = widths.CountBy(width => width).MaxBy(group => (group.Value, group.Key)).Key;

        // A damaged first row must be an error and not a title, or every later row would be one slot early.
        int titles = rows.TakeWhile(row =>
                !IsMostlyNumbers(row) || (2 * row.Length <= Width && (row.Length == 1 || !row.All(IsNumber)))
            )
            .Count();
        if (titles > MaxTitleLines)
        {
            throw new InputException(
                Name,
                $"more than {MaxTitleLines} lines of text stand before the numbers. Remove them."
            );
        }

        Header = titles > 0 && Math.Abs(rows[titles - 1].Length - Width) <= 1 ? rows[titles - 1] : null;
        for (int title = 0; title < titles; title++)
            _pending.Dequeue();
        Sample = [.. rows.Skip(titles)];
    }

    public string Name => _lines.Name;

    /// <summary>Cells in a row, labels included.</summary>
    public int Width { get; }

    /// <summary>The row of column names, if there is one.</summary>
    public string[]? Header { get; private set; }

    /// <summary>The first rows, as text.</summary>
    public List<string[]> Sample { get; }

    /// <summary>The line of the row last read or, before any, of the first.</summary>
    public long Line
    {
        get => field == 0 ? _pending.Peek().Number : field;
        private set;
    }

    /// <summary>Whether the header calls a column an index, by leaving it unnamed or by one of <paramref name="names"/>.</summary>
    public bool IsNamedIndex(int column, params string[] names) =>
        Header?.Length == Width
        && (
            Header[column].Length == 0
            || Header[column].StartsWith("Unnamed", StringComparison.Ordinal)
            || names.Append("index").Contains(Header[column], StringComparer.OrdinalIgnoreCase)
        );

    /// <summary>Takes the first row as the header, although it holds numbers.</summary>
    public void TakeNumericHeader()
    {
        Header = Sample[0];
        Sample.RemoveAt(0);
        Line = _pending.Dequeue().Number;
        if (_pending.Count == 0)
            throw Error("no rows follow the header.");
        Line = 0;
    }

    /// <summary>Reads a row into <see cref="Width"/> values. Text is NaN among the first <paramref name="labels"/>, and an error elsewhere.</summary>
    public bool Read(Span<double> values, int labels)
    {
        ReadOnlySpan<char> line;
        if (_pending.TryDequeue(out (long Number, string Text) sampled))
        {
            line = sampled.Text;
            Line = sampled.Number;
        }
        else if (_lines.NextUncommented(out line))
        {
            Line = _lines.Number;
        }
        else
        {
            return false;
        }

        Cells.Split(line, _separator, _cells);
        if (Header?.Length > Width)
        {
            throw Error(
                $"the header names {Header.Length} columns, but the rows have {Width}. Fill the last column, or remove its name."
            );
        }

        if (_cells.Count != Width)
        {
            throw Error(
                $"the row has {_cells.Count} {(_cells.Count == 1 ? "cell" : "cells")}, where the others have {Width}. Complete the row, or remove it if it is not data."
            );
        }

        for (int column = 0; column < Width; column++)
        {
            ReadOnlySpan<char> cell = line[_cells[column]];
            if (Cells.TryNumber(cell, out values[column]))
                continue;
            values[column] =
                column < labels
                    ? double.NaN
                    : throw Error(
                        $"cell {column + 1} is {(cell.IsEmpty ? "empty" : InputException.Quote(cell))}. Write a number, TRUE or FALSE."
                    );
        }

        return true;
    }

    public InputException Error(string cause) => new(Name, Line, cause);

    public void Dispose() => _lines.Dispose();

    private static bool IsNumber(string cell) => Cells.TryNumber(cell, out _);

    private static bool IsMostlyNumbers(string[] row) => 2 * row.Count(IsNumber) > row.Count(cell => cell.Length > 0);
}
