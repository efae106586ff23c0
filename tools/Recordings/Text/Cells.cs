using System.Globalization;

namespace OnboardDecoder.Recordings;

/// <summary>Splits a line into cells, and reads a cell as a number.</summary>
public static class Cells
{
    /// <summary>The separator that stands for any run of white space.</summary>
    public const char Spaces = ' ';

    /// <summary>In the order to try them: a comma may be a decimal mark under the earlier ones.</summary>
    public const string Separators = "\t;|, ";

    /// <summary>Replaces <paramref name="cells"/> with the line's cells, without padding, quotes or trailing empty cells.</summary>
    public static void Split(ReadOnlySpan<char> line, char separator, List<Range> cells)
    {
        cells.Clear();
        int kept = 0;
        for (int position = 0; position < line.Length; position++)
        {
            while (separator == Spaces && position < line.Length && char.IsWhiteSpace(line[position]))
                position++;
            int start = position;
            for (bool quoted = false; position < line.Length; position++)
            {
                char c = line[position];
                if (c == '"')
                    quoted = !quoted;
                else if (!quoted && (separator == Spaces ? char.IsWhiteSpace(c) : c == separator))
                    break;
            }

            int end = position;
            while (start < end && IsPadding(line[start]))
                start++;
            while (start < end && IsPadding(line[end - 1]))
                end--;
            cells.Add(start..end);
            if (end > start)
                kept = cells.Count;
        }

        cells.RemoveRange(kept, cells.Count - kept);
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
        if (cell.Length == 1)
        {
            value = cell[0] - '0';
            return char.IsAsciiDigit(cell[0]);
        }

        if (double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
            return !double.IsNaN(value);
        bool isTrue = cell.Equals("true", StringComparison.OrdinalIgnoreCase);
        if (isTrue || cell.Equals("false", StringComparison.OrdinalIgnoreCase))
        {
            value = isTrue ? 1 : 0;
            return true;
        }

        if (cell.Length > 64)
            return false;
        Span<char> plain = stackalloc char[cell.Length];
        cell.Replace(plain, ',', '.');
        plain.Replace('\u2212', '-');
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
            && !double.IsNaN(value);
    }

    /// <summary>The cell's value, or NaN if it has none.</summary>
    public static double NumberOrNaN(string cell) => TryNumber(cell, out double value) ? value : double.NaN;

    private static bool IsPadding(char c) => c is '"' or '\'' || char.IsWhiteSpace(c);
}
