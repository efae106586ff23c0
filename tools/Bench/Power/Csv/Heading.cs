using System.Text.RegularExpressions;

namespace OnboardDecoder.Bench;

/// <summary>What a column's name says: "Current (mA)", "I [mA]" and "current_mA" all say the same.</summary>
/// <param name="Subject">The name without its unit, as words in lower case.</param>
internal sealed partial record Heading(string Subject, Quantity? Quantity, Unit? Unit)
{
    private const int LongestSubject = 80;

    public static Heading Of(string name)
    {
        // East Asian keyboards type full-width brackets.
        name = name.Replace('\uFF08', '(').Replace('\uFF09', ')');

        // A unit in brackets tells the quantity by itself, whatever the column is called.
        Match brackets = LastBrackets().Match(name);
        string subject = Words(brackets.Success ? name[..brackets.Index] : name);
        if (brackets.Success && Unit.Named(brackets.Value) is Unit bracketed)
        {
            bool fits = QuantityOf(subject) is not Quantity named || named == bracketed.Quantity;
            if (fits)
                return new Heading(subject, bracketed.Quantity, bracketed);
        }

        // Without brackets it must fit the subject, or "Channel A" would be a current and "current_min" a time.
        for (int split = 1; split < Math.Min(subject.Length, LongestSubject); split++)
        {
            string start = subject[..split].TrimEnd();
            bool isWordApart = subject[split - 1] == ' ' || start.Length > 1;
            if (isWordApart && Unit.Named(subject.AsSpan(split)) is Unit last && QuantityOf(start) == last.Quantity)
                return new Heading(start, last.Quantity, last);
        }

        // The unit may be the whole name, as in "millis,mA", but one letter is more likely a channel's name.
        if (subject.Length > 1 && subject is not ("min" or "adc") && Unit.Named(subject) is Unit alone)
            return new Heading(subject, alone.Quantity, alone);
        return new Heading(subject, QuantityOf(subject), null);
    }

    /// <summary>Whether it is a quantity's plain name, or the main supply's, and so the best of several.</summary>
    public bool IsMain =>
        Subject is "current" or "voltage" or "i" or "u" or "v" || Subject.Contains("main") || Subject.Contains("bus");

    public bool IsLikeAMarker => Quantity == null && MarkerName().IsMatch(Subject);

    private static Quantity? QuantityOf(string subject)
    {
        if (TimeName().IsMatch(subject))
            return Bench.Quantity.Time;
        if (CurrentName().IsMatch(subject))
            return Bench.Quantity.Current;
        return VoltageName().IsMatch(subject) ? Bench.Quantity.Voltage : null;
    }

    private static string Words(string name) => WordBreak().Replace(name, " ").Trim().ToLowerInvariant();

    [GeneratedRegex(@"[(\[{<][^()\[\]{}<>]*[)\]}>]\s*$")]
    private static partial Regex LastBrackets();

    [GeneratedRegex(@"[\s_/,:-]+(in[\s_]+)?")]
    private static partial Regex WordBreak();

    [GeneratedRegex(
        "^(t|elapsed|clock|utc|((elapsed|relative|rel|wall clock|sample|unix|date|system|local|utc|run|up) ?)?"
            + "time( ?stamp| elapsed| of day| utc)?)$"
    )]
    private static partial Regex TimeName();

    [GeneratedRegex(@"^(i ?(dd|cc|in|out|bat|bus|load|\d)?|curr|.*current( ?(\d|avg|mean))?)$")]
    private static partial Regex CurrentName();

    [GeneratedRegex(@"^([uv] ?(dd|cc|in|out|bat|bus|load|\d)?|.*voltage( ?(\d|avg|mean))?)$")]
    private static partial Regex VoltageName();

    [GeneratedRegex(@"\b(marker|gpi ?\d|d\d)\b")]
    private static partial Regex MarkerName();
}
