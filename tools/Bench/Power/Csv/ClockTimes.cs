using System.Globalization;
using System.Text.RegularExpressions;

namespace OnboardDecoder.Bench;

/// <summary>Reads a column of clock times, with or without dates, as seconds that run on past midnight.</summary>
internal sealed partial class ClockTimes
{
    private const double SecondsPerDay = TimeSpan.SecondsPerDay;
    private const int HoursPerHalfDay = 12;

    private static readonly string[][] DateOrders =
    [
        ["yyyy/M/d"],
        ["d/M/yyyy", "d/M/yy"],
        ["M/d/yyyy", "M/d/yy"],
    ];

    private readonly IsoTimes _isoTimes = new();
    private string _lastDate = "";
    private double _lastClock;

    // The seconds of the days that have passed, or of the hours if the clock shows only minutes and seconds.
    private double _passed;

    public static bool LooksLikeOne(ReadOnlySpan<char> text) => text.Contains(':') || IsoTimes.LooksLikeOne(text);

    /// <summary>Null if the text is no time, or if its date leaves open how many days have passed.</summary>
    /// <param name="date">The row's date, if that has a cell of its own.</param>
    public double? ToSeconds(ReadOnlySpan<char> text, ReadOnlySpan<char> date)
    {
        if (IsoTimes.LooksLikeOne(text))
            return _isoTimes.ToSeconds(text);

        Match match = Clock().Match(text.ToString());
        if (!match.Success)
            return null;

        // Without a fraction, 10:00 may be ten hours or ten minutes.
        bool hasHours = match.Groups["hours"].Success;
        if (!hasHours && !match.Groups["fraction"].Success)
            return null;

        double clock = SecondsOnClock(match);
        if (match.Groups["date"].Success)
            date = match.Groups["date"].ValueSpan;

        // A small step back is a row out of order, which the caller refuses.
        double turn = hasHours ? SecondsPerDay : TimeSpan.SecondsPerHour;
        if (date.IsEmpty && _lastClock - clock > turn / 2)
            _passed += turn;
        else if (!date.IsEmpty && !PassTo(date))
            return null;

        _lastClock = clock;
        return _passed + clock;
    }

    private static double SecondsOnClock(Match match)
    {
        double Part(string name) =>
            match.Groups[name] is { Success: true } part
                ? double.Parse(part.ValueSpan, CultureInfo.InvariantCulture)
                : 0;

        double hours = Part("hours");
        if (match.Groups["half"] is { Success: true } half)
            hours = hours % HoursPerHalfDay + (half.ValueSpan is "p" or "P" ? HoursPerHalfDay : 0);

        double fraction = Part("fraction") / Math.Pow(10, match.Groups["fraction"].Length);
        return hours * TimeSpan.SecondsPerHour
            + Part("minutes") * TimeSpan.SecondsPerMinute
            + Part("seconds")
            + fraction;
    }

    /// <summary>The days from one date to another, under each order of day and month that makes both dates.</summary>
    private static IEnumerable<int> DaysBetween(string from, string to)
    {
        static int? DayNumber(string text, string[] forms)
        {
            string slashed = text.Replace('.', '/').Replace('-', '/');
            bool isDate = DateOnly.TryParseExact(slashed, forms, CultureInfo.InvariantCulture, default, out var day);
            return isDate ? day.DayNumber : null;
        }

        return DateOrders.Select(forms => DayNumber(to, forms) - DayNumber(from, forms)).OfType<int>().Distinct();
    }

    [GeneratedRegex(
        @"^((?<date>[0-9]{1,4}[./-][0-9]{1,2}[./-][0-9]{1,4}),?\s+)?"
            + "((?<hours>[0-9]{1,4}):)?(?<minutes>[0-5]?[0-9]):(?<seconds>[0-5]?[0-9])"
            + @"([.,](?<fraction>[0-9]{1,18})|:(?<fraction>[0-9]{3}))?\s*((?<half>[AaPp])\.?[Mm]\.?|Z|UTC)?$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Clock();

    /// <summary>01/02 may be in January or February, so long as the next date is the next day.</summary>
    private bool PassTo(ReadOnlySpan<char> date)
    {
        if (date.SequenceEqual(_lastDate))
            return true;

        string last = _lastDate;
        _lastDate = date.ToString();
        if (last == "")
            return true;

        int[] days = [.. DaysBetween(last, _lastDate)];
        if (days.Length != 1 && !days.Contains(1))
            return false;

        _passed += SecondsPerDay * (days.Length == 1 ? days[0] : 1);
        return true;
    }
}
