using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>Recognises Joulescope's exports and logs, which are in seconds, amperes and volts.</summary>
internal static class JoulescopeLog
{
    private const string Time = "time";
    private const string Current = "current";
    private const string Voltage = "voltage";

    // A row holds means, and the mean power is only near the product of the mean current and the mean voltage.
    private const double PowerToleranceShare = 0.25;

    // With nothing connected, all three are noise.
    private const double PowerToleranceWatts = 1e-6;

    private static readonly string[] EarlyColumns = [Time, Current, Voltage, "power", "charge", "energy"];
    private static readonly string[] LaterColumns = [.. EarlyColumns, "current_min", "current_max"];

    /// <summary>Many logs have columns called time and current, so those alone prove nothing.</summary>
    public static bool Wrote(NamedColumns table)
    {
        if (table.IndexOf(Time) < 0 || table.IndexOf(Current) < 0)
            return false;

        string[] marks = [$"#{Time}", NamedColumns.HeaderSetting];
        bool isMarked = marks.Any(mark => table.HeaderLine.Contains(mark, StringComparison.OrdinalIgnoreCase));
        bool hasLoggersNames = EarlyColumns.All(table.Names.Contains);
        IEnumerable<string> firstNames = table.Names.Take(EarlyColumns.Length);
        bool hasLoggersOrder = firstNames.SequenceEqual(EarlyColumns, StringComparer.OrdinalIgnoreCase);
        return isMarked || hasLoggersNames || hasLoggersOrder;
    }

    /// <summary>The names of a row's cells, or null if it is no row of a log with <c>--header none</c>.</summary>
    public static string[]? NamesOf(string[] row)
    {
        string[] names = row.Length == EarlyColumns.Length ? EarlyColumns : LaterColumns;
        if (row.Length != names.Length)
            return null;

        bool startsWithTime = Cells.IsNumber(row[0]) || IsoTimes.LooksLikeOne(row[0]);
        return startsWithTime && ObeysPowerLaw(row) ? names : null;
    }

    private static bool ObeysPowerLaw(string[] row)
    {
        double amperes = Cells.NumberOrNaN(row[1]);
        double volts = Cells.NumberOrNaN(row[2]);
        double watts = Cells.NumberOrNaN(row[3]);
        return Math.Abs(amperes * volts - watts) <= PowerToleranceShare * Math.Abs(watts) + PowerToleranceWatts;
    }
}
