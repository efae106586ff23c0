using System.Globalization;

namespace OnboardDecoder.Recordings;

/// <summary>Splits a line into cells, and reads a cell as a number.</summary>
public static class Cells
{
    /// <summary>The separator that stands for any run of white space.</summary>
    public const char Spaces = ' ';

    /// <summary>In the order to try them: a comma may be a decimal mark under the earlier ones.</summary>
    public const string Separators = "\t;|, ";

    private const int MaxNumberLength = 64;
    private const char TypographicMinus = '\u2212';

    /// <summary>
    /// Replaces <paramref name="cells"/> with the line's cells, without padding, quotes or trailing empty cells.
    /// </summary>
    public static void Split(ReadOnlySpan<char> line, char separator, List<Range> cells)
    {
        cells.Clear();
        int countToLastFilled = 0;
        int position = 0;
        while (position < line.Length)
        {
            int start = separator == Spaces ? SkipWhiteSpace(line, position) : position;
            int end = EndOfCell(line, start, separator);
            position = end + 1;

            while (start < end && IsPadding(line[start]))
                start++;
            while (start < end && IsPadding(line[end - 1]))
                end--;
            cells.Add(start..end);
            if (end > start)
                countToLastFilled = cells.Count;
        }

        cells.RemoveRange(countToLastFilled, cells.Count - countToLastFilled);
    }

    public static string[] Split(string line, char separator)
    {
        List<Range> cells = [];
        Split(line, separator, cells);
        return [.. cells.Select(cell => line[cell])];
    }

    /// <summary>Reads an integer, a float with a decimal point or comma, or TRUE or FALSE. NaN is no number.</summary>
    public static bool TryNumber(ReadOnlySpan<char> cell, out double value)
    {
        // Nearly every cell of a matrix is one digit.
        if (cell.Length == 1)
        {
            value = cell[0] - '0';
            return char.IsAsciiDigit(cell[0]);
        }

        return TryPlainNumber(cell, out value) || TryTruthValue(cell, out value) || TryLocalNumber(cell, out value);
    }

    /// <summary>The cell's value, or NaN if it has none.</summary>
    public static double NumberOrNaN(string cell) => TryNumber(cell, out double value) ? value : double.NaN;

    internal static bool IsNumber(string cell) => TryNumber(cell, out _);

    private static int SkipWhiteSpace(ReadOnlySpan<char> line, int position)
    {
        while (position < line.Length && char.IsWhiteSpace(line[position]))
            position++;
        return position;
    }

    /// <summary>The place of the next separator that is not inside quotes, or the line's end.</summary>
    private static int EndOfCell(ReadOnlySpan<char> line, int start, char separator)
    {
        bool isQuoted = false;
        for (int position = start; position < line.Length; position++)
        {
            char character = line[position];
            bool isSeparator = separator == Spaces ? char.IsWhiteSpace(character) : character == separator;
            if (character == '"')
                isQuoted = !isQuoted;
            else if (isSeparator && !isQuoted)
                return position;
        }

        return line.Length;
    }

    private static bool IsPadding(char character) => character is '"' or '\'' || char.IsWhiteSpace(character);

    private static bool TryPlainNumber(ReadOnlySpan<char> cell, out double value) =>
        double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && !double.IsNaN(value);

    private static bool TryTruthValue(ReadOnlySpan<char> cell, out double value)
    {
        bool isTrue = cell.Equals("true", StringComparison.OrdinalIgnoreCase);
        value = isTrue ? 1 : 0;
        return isTrue || cell.Equals("false", StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>Reads a number as some spreadsheets write it, with a decimal comma or a typographic minus.</summary>
    private static bool TryLocalNumber(ReadOnlySpan<char> cell, out double value)
    {
        value = 0;
        if (cell.Length > MaxNumberLength)
            return false;

        Span<char> plain = stackalloc char[cell.Length];
        cell.Replace(plain, ',', '.');
        plain.Replace(TypographicMinus, '-');
        return TryPlainNumber(plain, out value);
    }
}
