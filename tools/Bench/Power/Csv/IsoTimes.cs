using System.Globalization;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>
/// Reads a column of ISO 8601 times. Each fraction of a second is read apart, because .NET's dates stop at 100 ns and a
/// logic analyser's do not.
/// </summary>
internal sealed class IsoTimes
{
    // Joulescope's logger writes the standard's basic form, which has no dashes or colons.
    private const string BasicForm = "yyyyMMdd'T'HHmmssK";

    private DateTimeOffset? _firstWholeSecond;

    /// <summary>Whether the text begins with a date, such as 2026-01-01 or 20260101T.</summary>
    public static bool LooksLikeOne(ReadOnlySpan<char> text) =>
        text is [_, _, _, >= '0' and <= '9', '-', ..] || IsBasic(text);

    /// <summary>Seconds since the whole second of the first time read, or null if the text is no such time.</summary>
    public double? ToSeconds(ReadOnlySpan<char> text)
    {
        if (!LooksLikeOne(text))
            return null;

        Range place = FindFraction(text);
        string whole = string.Concat(text[..place.Start], text[place.End..]).Replace(" UTC", "Z");
        if (!TryParse(whole, out DateTimeOffset date))
            return null;

        _firstWholeSecond ??= date;
        ReadOnlySpan<char> fraction = text[place];
        double fractionSeconds = fraction.Length > 1 && Cells.TryNumber(fraction, out double share) ? share : 0;
        return (date - _firstWholeSecond.Value).TotalSeconds + fractionSeconds;
    }

    private static bool IsBasic(ReadOnlySpan<char> text) => text is [_, _, _, _, _, _, _, _, 'T', ..];

    private static bool TryParse(string text, out DateTimeOffset date)
    {
        const DateTimeStyles Style = DateTimeStyles.AssumeUniversal;
        if (IsBasic(text))
            return DateTimeOffset.TryParseExact(text, BasicForm, CultureInfo.InvariantCulture, Style, out date);
        return DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, Style, out date);
    }

    /// <summary>The decimal mark and its digits, or an empty range if there is no mark.</summary>
    private static Range FindFraction(ReadOnlySpan<char> text)
    {
        int point = text.IndexOfAny('.', ',');
        if (point < 0)
            return text.Length..;

        int digits = text[(point + 1)..].IndexOfAnyExceptInRange('0', '9');
        int end = digits < 0 ? text.Length : point + 1 + digits;
        return point..end;
    }
}
