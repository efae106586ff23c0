using System.Buffers;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>Reads a number whose thousands may be set apart, as in 1,234.5, 1.234,5, 1 234,5 and 1'234.5.</summary>
internal static class WrittenNumber
{
    private const int MaxLength = 64;
    private const int DigitsPerGroup = 3;
    private const string Signs = "+-\u2212";

    // Spaces of four widths, and two apostrophes.
    private static readonly SearchValues<char> OnlyForGroups = SearchValues.Create(" \u00A0\u202F\u2009'\u2019");

    /// <summary>The cell's value under that decimal mark, or NaN if it then has none.</summary>
    public static double Under(char decimalMark, ReadOnlySpan<char> cell)
    {
        if (cell.Length > MaxLength)
            return double.NaN;

        char otherMark = decimalMark == '.' ? ',' : '.';
        int mark = cell.IndexOf(decimalMark);
        ReadOnlySpan<char> whole = mark < 0 ? cell : cell[..mark];
        if (cell[whole.Length..].Contains(otherMark))
            return double.NaN;

        int firstBreak = whole.IndexOfAny(OnlyForGroups);
        if (firstBreak < 0 && !whole.Contains(otherMark))
            return Plain(cell);

        char groupMark = firstBreak < 0 ? otherMark : whole[firstBreak];
        if (!IsGrouped(whole.TrimStart(Signs), groupMark))
            return double.NaN;

        Span<char> bare = stackalloc char[cell.Length];
        int length = 0;
        foreach (char character in cell)
        {
            if (character != groupMark)
                bare[length++] = character;
        }

        return Plain(bare[..length]);
    }

    private static double Plain(ReadOnlySpan<char> cell) =>
        Cells.TryNumber(cell, out double value) && double.IsFinite(value) ? value : double.NaN;

    /// <summary>The last group has three digits. Those before it may have two, as they do in India.</summary>
    private static bool IsGrouped(ReadOnlySpan<char> digits, char groupMark)
    {
        foreach (Range place in digits.Split(groupMark))
        {
            ReadOnlySpan<char> group = digits[place];
            bool isFirst = place.Start.Value == 0;
            bool isLast = place.End.Value == digits.Length;
            int fewest = isLast ? DigitsPerGroup : DigitsPerGroup - 1;
            bool fits = isFirst ? group is [not '0', ..] : group.Length >= fewest;
            if (!fits || group.Length > DigitsPerGroup || group.ContainsAnyExceptInRange('0', '9'))
                return false;
        }

        return true;
    }
}
