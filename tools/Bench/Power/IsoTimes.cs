using System.Globalization;

namespace OnboardDecoder.Bench;

/// <summary>
/// Reads a column of ISO 8601 times. Each fraction of a second is read apart, because .NET's dates stop at 100 ns and a
/// logic analyser's do not.
/// </summary>
internal sealed class IsoTimes
{
    private DateTimeOffset? _firstWholeSecond;

    /// <summary>Seconds since the whole second of the first time read, or null if the text is no such time.</summary>
    public double? ToSeconds(ReadOnlySpan<char> text)
    {
        bool startsWithYear = text is [_, _, _, _, '-', ..];
        if (!startsWithYear)
            return null;

        Range place = FindFraction(text);
        string whole = string.Concat(text[..place.Start], text[place.End..]);
        if (!DateTimeOffset.TryParse(whole, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var date))
            return null;

        _firstWholeSecond ??= date;
        ReadOnlySpan<char> fraction = text[place];
        double fractionSeconds = fraction is "" or "." ? 0 : double.Parse(fraction, CultureInfo.InvariantCulture);
        return (date - _firstWholeSecond.Value).TotalSeconds + fractionSeconds;
    }

    /// <summary>The decimal point and its digits, or an empty range if there is no point.</summary>
    private static Range FindFraction(ReadOnlySpan<char> text)
    {
        int point = text.IndexOf('.');
        if (point < 0)
            return text.Length..;

        int digits = text[(point + 1)..].IndexOfAnyExceptInRange('0', '9');
        int end = digits < 0 ? text.Length : point + 1 + digits;
        return point..end;
    }
}
