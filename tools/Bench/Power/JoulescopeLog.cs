using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>Recognises a log that Joulescope's downsampling logger wrote with <c>--header none</c>.</summary>
internal static class JoulescopeLog
{
    public const string Time = "time";
    public const string Current = "current";
    public const string Voltage = "voltage";

    // A row holds means, and the mean power is only near the product of the mean current and the mean voltage.
    private const double PowerToleranceShare = 0.25;

    // With nothing connected, all three are noise.
    private const double PowerToleranceWatts = 1e-6;

    private static readonly string[] EarlyColumns = [Time, Current, Voltage, "power", "charge", "energy"];
    private static readonly string[] LaterColumns = [.. EarlyColumns, "current_min", "current_max"];

    /// <summary>The names of a row's cells, or null if the logger cannot have written the row.</summary>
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
