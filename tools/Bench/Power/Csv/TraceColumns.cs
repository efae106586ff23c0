using System.Text.RegularExpressions;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>Which instrument wrote a table, and which columns hold its time, current, voltage and marker.</summary>
internal sealed partial class TraceColumns
{
    public const int Absent = -1;

    public const string Expected =
        "columns of time and current, such as Time (s),Current (mA), "
        + $"a Saleae export ({SaleaeTime},Channel 0), a .ppk2 file or a VCD file";

    private const string Ppk2Time = "Timestamp(ms)";
    private const string Ppk2Current = "Current(uA)";
    private const string Ppk2Pins = "D0-D7";
    private const string SaleaeTime = "Time [s]";

    // Otii 3 writes a file for each channel, and only the file's name says what its values are.
    private const string OtiiValue = "Value";

    private readonly NamedColumns _table;
    private readonly Heading[] _headings;

    /// <param name="opening">The cells of the first rows beneath the header.</param>
    public TraceColumns(NamedColumns table, string fileName, List<string[]> opening, TraceHints hints)
    {
        _table = table;
        _headings = Array.ConvertAll(table.Names, Heading.Of);
        Time = Best(Quantity.Time);
        Current = Best(Quantity.Current);
        Voltage = Best(Quantity.Voltage);
        Date = Array.FindIndex(_headings, heading => heading.Subject == "date");
        Instrument = Identify(Path.GetFileName(fileName), opening, hints);

        if (Instrument == Instrument.Saleae)
        {
            Time = table.IndexOf(SaleaeTime);
            Current = Absent;
        }
        else if (IsOneChannel(table.Names) && !OtiiInputFile().IsMatch(Path.GetFileName(fileName)))
        {
            Current = table.IndexOf(OtiiValue);
        }

        if (Current == Absent)
            Voltage = Absent;
        ChooseMarker(hints);
    }

    public Instrument Instrument { get; }

    public int Time { get; }

    /// <summary>The date of a clock time, if it has a column of its own.</summary>
    public int Date { get; }

    public int Current { get; }

    public int Voltage { get; }

    public int Marker { get; private set; } = Absent;

    /// <summary>Which character of the marker's cell is the marker, where one cell holds all the pins.</summary>
    public int MarkerDigit { get; private set; } = Absent;

    public string? MarkerName { get; private set; }

    public static bool IsHeader(string[] names)
    {
        // Split at its spaces, a title such as "Current over time" would pass for a header.
        if (names.Any(name => name is "over" or "vs" or "vs." or "versus" or "against" or "and" or "of"))
            return false;

        Heading[] headings = Array.ConvertAll(names, Heading.Of);
        bool hasTime = headings.Any(heading => heading.Quantity == Quantity.Time);
        bool hasValues = headings.Any(heading => heading.Quantity == Quantity.Current || heading.IsLikeAMarker);
        bool isSaleae = names.Contains(SaleaeTime, StringComparer.OrdinalIgnoreCase);
        return hasTime && (hasValues || isSaleae || IsOneChannel(names));
    }

    /// <summary>Whether the quantity has columns, but not exactly one whose name marks it as the supply's.</summary>
    public bool IsInDoubt(Quantity quantity)
    {
        Heading[] candidates = Array.FindAll(_headings, heading => heading.Quantity == quantity);
        return Current != Absent && candidates.Length > 0 && candidates.Count(heading => heading.IsMain) != 1;
    }

    public Unit? UnitInHeader(int column) => _headings[column].Unit;

    private static bool IsOneChannel(string[] names) =>
        names.Length == 2
        && names.Contains(OtiiValue, StringComparer.OrdinalIgnoreCase)
        && names.Contains("Timestamp", StringComparer.OrdinalIgnoreCase);

    [GeneratedRegex(@"(main|adc)[ _]current[ _]-[ _]", RegexOptions.IgnoreCase)]
    private static partial Regex OtiiCurrentFile();

    [GeneratedRegex(@"gpi ?\d[ _]-[ _]", RegexOptions.IgnoreCase)]
    private static partial Regex OtiiInputFile();

    private bool Has(string name) => _table.IndexOf(name) >= 0;

    private int Best(Quantity quantity) =>
        Enumerable
            .Range(0, _headings.Length)
            .Where(column => _headings[column].Quantity == quantity)
            .OrderByDescending(column => _headings[column].IsMain)
            .ThenByDescending(column => _headings[column].Unit != null)
            .FirstOrDefault(Absent);

    private Instrument Identify(string fileName, List<string[]> opening, TraceHints hints)
    {
        if (Has(Ppk2Time) && Has(Ppk2Current))
            return Instrument.Ppk2;
        if (JoulescopeLog.Wrote(_table))
            return Instrument.Joulescope;
        if (IsOneChannel(_table.Names) && (OtiiCurrentFile().IsMatch(fileName) || OtiiInputFile().IsMatch(fileName)))
            return Instrument.Otii;
        if (Current == Absent)
            return Has(SaleaeTime) ? Instrument.Saleae : Instrument.Log;

        // Otii 2 puts the device's name first, as in "Arc Main Current (A)".
        Heading current = _headings[Current];
        if (current.Unit != null && current.Subject.EndsWith(" main current", StringComparison.Ordinal))
            return Instrument.Otii;

        // A logic channel may be called anything, even "Current" or "Phase (A)".
        bool isMeasured = current.Unit is { Size: < 1 } || hints.UnitOf(Quantity.Current) != null;
        bool isLogic = !isMeasured && opening.All(row => row.ElementAtOrDefault(Current) is "0" or "1");
        return Has(SaleaeTime) && isLogic ? Instrument.Saleae : Instrument.Log;
    }

    private string[] DigitalChannels()
    {
        // A PPK2 exports its pins all in one column, or each in a column of its own.
        if (Instrument == Instrument.Ppk2)
            return [.. Ppk2Trace.Pins.Where(pin => Has(Ppk2Pins) || Has(pin))];

        int[] taken = [Time, Current, Voltage];
        return [.. _table.Names.Where((name, column) => name != "" && !taken.Contains(column))];
    }

    private void ChooseMarker(TraceHints hints)
    {
        string[] channels = DigitalChannels();
        if (hints.Marker != null)
        {
            MarkerName = Array.Find(channels, name => name.Equals(hints.Marker, StringComparison.OrdinalIgnoreCase))
                ?? throw _table.Error(hints.NoSuchMarker(channels));
        }
        else if (Instrument is Instrument.Ppk2 or Instrument.Saleae || IsOneChannel(_table.Names))
        {
            MarkerName = channels.FirstOrDefault();
        }
        else if (Instrument != Instrument.Joulescope)
        {
            MarkerName = Array.Find(channels, name => Heading.Of(name).IsLikeAMarker);
        }

        if (MarkerName == null)
            return;

        Marker = _table.IndexOf(MarkerName);
        if (Marker == Absent)
        {
            Marker = _table.IndexOf(Ppk2Pins);
            MarkerDigit = Array.IndexOf(Ppk2Trace.Pins, MarkerName);
        }
    }
}
