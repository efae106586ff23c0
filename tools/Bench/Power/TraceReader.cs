using System.Globalization;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

public enum Instrument
{
    Ppk2,
    Joulescope,
    Saleae,
}

/// <summary>One row of an export. What the instrument does not give is NaN, or null.</summary>
/// <param name="Seconds">Since the first row.</param>
public readonly record struct Sample(double Seconds, double Amperes, double Volts, bool? Marker);

/// <summary>Streams a PPK2, Joulescope or Saleae CSV export, and tells which it is from its header.</summary>
public sealed class TraceReader : IDisposable
{
    private const string Ppk2Time = "Timestamp(ms)";
    private const string Ppk2Current = "Current(uA)";
    private const string Ppk2Pins = "D0-D7";

    private readonly NamedColumns _table;
    private readonly int _time;
    private readonly int _current = -1;
    private readonly int _voltage = -1;
    private readonly int _marker = -1;
    private readonly int _markerDigit = -1;
    private double _firstTime = double.NaN;
    private double _lastSeconds;
    private DateTimeOffset? _firstDate;

    /// <param name="marker">The name of the channel on the marker pin, or null for the first.</param>
    public TraceReader(InputFile file, string? marker)
    {
        _table = new NamedColumns(
            file,
            names => Identify(names) != null,
            $"a PPK2 export ({Ppk2Time},{Ppk2Current}), a Joulescope export (#time,current) or a Saleae export (Time [s],Channel 0)"
        );
        Instrument = Identify(_table.Names)!.Value;
        _time = _table.IndexOf(TimeName(Instrument));
        string[] channels = [.. _table.Names.Where((_, column) => column != _time)];
        if (Instrument == Instrument.Joulescope)
        {
            (_current, _voltage, channels) = (_table.IndexOf("current"), _table.IndexOf("voltage"), []);
        }
        else if (Instrument == Instrument.Ppk2)
        {
            _current = _table.IndexOf(Ppk2Current);
            channels =
            [
                .. Enumerable
                    .Range(0, 8)
                    .Select(pin => $"D{pin}")
                    .Where(pin => _table.IndexOf(Ppk2Pins) >= 0 || _table.IndexOf(pin) >= 0),
            ];
        }

        MarkerName =
            marker == null
                ? channels.FirstOrDefault()
                : channels.FirstOrDefault(name => name.Equals(marker, StringComparison.OrdinalIgnoreCase))
                    ?? throw _table.Error(
                        $"there is no digital channel {InputException.Quote(marker)}. The file has {(channels.Length == 0 ? "none" : string.Join(", ", channels.Select(name => InputException.Quote(name))))}."
                    );
        if (MarkerName != null && (_marker = _table.IndexOf(MarkerName)) < 0)
            (_marker, _markerDigit) = (_table.IndexOf(Ppk2Pins), MarkerName[1] - '0');
    }

    public Instrument Instrument { get; }

    public string? MarkerName { get; }

    public bool HasCurrent => _current >= 0;

    /// <summary>Rows that the instrument itself marked invalid.</summary>
    public long InvalidRows { get; private set; }

    public bool Read(out Sample sample)
    {
        while (_table.Next(out ReadOnlySpan<char> line))
        {
            if (IsNaN(line, _current) || IsNaN(line, _voltage))
            {
                InvalidRows++;
                continue;
            }

            double seconds = Seconds(line);
            if (seconds < _lastSeconds)
                throw _table.Error("the time goes backwards. Export one capture, in order.");
            _lastSeconds = seconds;
            sample = new Sample(
                seconds,
                _current < 0 ? double.NaN : _table.Number(line, _current) * (Instrument == Instrument.Ppk2 ? 1e-6 : 1),
                _voltage < 0 ? double.NaN : _table.Number(line, _voltage),
                _marker < 0 ? null : Marker(_table.Cell(line, _marker))
            );
            return true;
        }

        sample = default;
        return false;
    }

    public void Dispose() => _table.Dispose();

    private static string TimeName(Instrument instrument) =>
        instrument switch
        {
            Instrument.Ppk2 => Ppk2Time,
            Instrument.Joulescope => "time",
            _ => "Time [s]",
        };

    private static Instrument? Identify(string[] names)
    {
        bool Has(string name) => names.Contains(name, StringComparer.OrdinalIgnoreCase);
        return Has(Ppk2Time) && Has(Ppk2Current) ? Instrument.Ppk2
            : Has("time") && Has("current") ? Instrument.Joulescope
            : Has("Time [s]") ? Instrument.Saleae
            : null;
    }

    private bool IsNaN(ReadOnlySpan<char> line, int column) =>
        _table.Cell(line, column).Equals("nan", StringComparison.OrdinalIgnoreCase);

    private bool? Marker(ReadOnlySpan<char> cell)
    {
        // A spreadsheet reads the eight pins as a number, and drops its leading zeros.
        if (_markerDigit >= 0 && cell.Length is > 0 and <= 8)
            cell = _markerDigit < 8 - cell.Length ? "0" : cell.Slice(_markerDigit - (8 - cell.Length), 1);
        if (cell is "X" or "-")
            return null;
        return Cells.TryNumber(cell, out double level) && level is 0 or 1
            ? level == 1
            : throw _table.Error(
                $"the marker {InputException.Quote(MarkerName)} is {(cell.IsEmpty ? "missing" : InputException.Quote(cell))}, where 0 or 1 is needed. Export the digital channels."
            );
    }

    private double Seconds(ReadOnlySpan<char> line)
    {
        ReadOnlySpan<char> cell = _table.Cell(line, _time);
        double time = cell.Contains(':')
            ? SinceFirstDate(cell)
            : _table.Number(line, _time) * (Instrument == Instrument.Ppk2 ? 1e-3 : 1);
        if (double.IsNaN(_firstTime))
            _firstTime = time;
        return time - _firstTime;
    }

    /// <summary>The fraction is read apart, because .NET's dates stop at 100 ns and a logic analyser's do not.</summary>
    private double SinceFirstDate(ReadOnlySpan<char> cell)
    {
        int point = cell.IndexOf('.') is int found and >= 0 ? found : cell.Length;
        int end =
            point == cell.Length || cell[(point + 1)..].IndexOfAnyExceptInRange('0', '9') is not (int digits and >= 0)
                ? cell.Length
                : point + 1 + digits;
        if (
            cell is not [_, _, _, _, '-', ..]
            || !DateTimeOffset.TryParse(
                string.Concat(cell[..point], cell[end..]),
                CultureInfo.InvariantCulture,
                DateTimeStyles.AssumeUniversal,
                out DateTimeOffset date
            )
        )
        {
            throw _table.Error($"the time {InputException.Quote(cell)} is neither seconds nor ISO 8601.");
        }

        _firstDate ??= date;
        return (date - _firstDate.Value).TotalSeconds
            + (end > point + 1 ? double.Parse(cell[point..end], CultureInfo.InvariantCulture) : 0);
    }
}
