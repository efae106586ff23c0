using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>Streams a PPK2, Joulescope or Saleae CSV export, and tells which it is from its header.</summary>
public sealed class TraceReader : IDisposable
{
    private const string Ppk2Time = "Timestamp(ms)";
    private const string Ppk2Current = "Current(uA)";
    private const string Ppk2Pins = "D0-D7";
    private const int Ppk2PinCount = 8;
    private const double Ppk2SecondsPerUnit = 1e-3;
    private const double Ppk2AmperesPerUnit = 1e-6;
    private const string SaleaeTime = "Time [s]";

    private const string Expected =
        $"a PPK2 export ({Ppk2Time},{Ppk2Current}), a Joulescope export (#time,current) "
        + $"or a Saleae export ({SaleaeTime},Channel 0)";

    private const int Absent = -1;

    private readonly NamedColumns _table;
    private readonly int _timeColumn;
    private readonly int _currentColumn = Absent;
    private readonly int _voltageColumn = Absent;
    private readonly int _markerColumn = Absent;

    // Which character of the marker's cell is the marker, where one cell holds all the pins.
    private readonly int _markerDigit = Absent;
    private readonly double _secondsPerUnit = 1;
    private readonly double _amperesPerUnit = 1;
    private readonly IsoTimes _dates = new();
    private double _firstTime = double.NaN;
    private double _lastSeconds;

    /// <param name="marker">The name of the channel on the marker pin, or null for the first.</param>
    public TraceReader(InputFile file, string? marker)
    {
        _table = new NamedColumns(file, names => Identify(names) != null, Expected, JoulescopeLog.NamesOf);
        Instrument = Identify(_table.Names)!.Value;
        switch (Instrument)
        {
            case Instrument.Ppk2:
                _timeColumn = _table.IndexOf(Ppk2Time);
                _currentColumn = _table.IndexOf(Ppk2Current);
                _secondsPerUnit = Ppk2SecondsPerUnit;
                _amperesPerUnit = Ppk2AmperesPerUnit;
                break;
            case Instrument.Joulescope:
                _timeColumn = _table.IndexOf(JoulescopeLog.Time);
                _currentColumn = _table.IndexOf(JoulescopeLog.Current);
                _voltageColumn = _table.IndexOf(JoulescopeLog.Voltage);
                break;
            default:
                _timeColumn = _table.IndexOf(SaleaeTime);
                break;
        }

        MarkerName = ChooseMarker(marker);
        if (MarkerName == null)
            return;

        _markerColumn = _table.IndexOf(MarkerName);
        if (_markerColumn < 0)
        {
            _markerColumn = _table.IndexOf(Ppk2Pins);
            _markerDigit = MarkerName[1] - '0';
        }
    }

    public Instrument Instrument { get; }

    public string? MarkerName { get; }

    public bool HasCurrent => _currentColumn >= 0;

    /// <summary>Rows that the instrument itself marked invalid.</summary>
    public long InvalidRows { get; private set; }

    /// <summary>Whether the file has no header, and is taken for a log of Joulescope's logger.</summary>
    internal bool LacksHeader => _table.HasImpliedNames;

    public bool Read(out Sample sample)
    {
        while (_table.Next(out ReadOnlySpan<char> line))
        {
            if (IsNaN(line, _currentColumn) || IsNaN(line, _voltageColumn))
            {
                InvalidRows++;
                continue;
            }

            double seconds = Seconds(line);
            if (seconds < _lastSeconds)
                throw _table.Error("the time goes backwards. Export one capture, in order.");
            _lastSeconds = seconds;

            double amperes = NumberOrNaN(line, _currentColumn) * _amperesPerUnit;
            double volts = NumberOrNaN(line, _voltageColumn);
            bool? marker = _markerColumn < 0 ? null : Marker(_table.Cell(line, _markerColumn));
            sample = new Sample(seconds, amperes, volts, marker);
            return true;
        }

        sample = default;
        return false;
    }

    public void Dispose() => _table.Dispose();

    private static Instrument? Identify(string[] names)
    {
        bool Has(string name) => names.Contains(name, StringComparer.OrdinalIgnoreCase);

        if (Has(Ppk2Time) && Has(Ppk2Current))
            return Instrument.Ppk2;
        if (Has(JoulescopeLog.Time) && Has(JoulescopeLog.Current))
            return Instrument.Joulescope;
        return Has(SaleaeTime) ? Instrument.Saleae : null;
    }

    private string[] DigitalChannels()
    {
        if (Instrument == Instrument.Joulescope)
            return [];
        if (Instrument == Instrument.Saleae)
            return [.. _table.Names.Where((name, column) => column != _timeColumn && name != "")];

        // A PPK2 exports its pins all in one column, or each in a column of its own.
        IEnumerable<string> pins = Enumerable.Range(0, Ppk2PinCount).Select(pin => $"D{pin}");
        bool hasAllPins = _table.IndexOf(Ppk2Pins) >= 0;
        return [.. pins.Where(pin => hasAllPins || _table.IndexOf(pin) >= 0)];
    }

    private string? ChooseMarker(string? wanted)
    {
        string[] channels = DigitalChannels();
        if (wanted == null)
            return channels.FirstOrDefault();

        string? found = Array.Find(channels, name => name.Equals(wanted, StringComparison.OrdinalIgnoreCase));
        if (found != null)
            return found;

        IEnumerable<string> quoted = channels.Select(name => InputException.Quote(name));
        string listed = channels.Length == 0 ? "none" : string.Join(", ", quoted);
        throw _table.Error($"there is no digital channel {InputException.Quote(wanted)}. The file has {listed}.");
    }

    private bool IsNaN(ReadOnlySpan<char> line, int column) =>
        _table.Cell(line, column).Equals("nan", StringComparison.OrdinalIgnoreCase);

    private double NumberOrNaN(ReadOnlySpan<char> line, int column) =>
        column < 0 ? double.NaN : _table.Number(line, column);

    /// <summary>The marker's level, or null where the instrument did not know it.</summary>
    private bool? Marker(ReadOnlySpan<char> cell)
    {
        if (_markerDigit >= 0 && cell.Length is > 0 and <= Ppk2PinCount)
            cell = MarkerAmongPins(cell);
        if (cell is "X" or "-")
            return null;
        if (Cells.TryNumber(cell, out double level) && level is 0 or 1)
            return level == 1;

        string found = cell.IsEmpty ? "missing" : InputException.Quote(cell);
        throw _table.Error(
            $"the marker {InputException.Quote(MarkerName)} is {found}, where 0 or 1 is needed. "
                + "Export the digital channels."
        );
    }

    private ReadOnlySpan<char> MarkerAmongPins(ReadOnlySpan<char> pins)
    {
        // A spreadsheet reads the eight pins as a number, and drops its leading zeros.
        int droppedZeros = Ppk2PinCount - pins.Length;
        return _markerDigit < droppedZeros ? "0" : pins.Slice(_markerDigit - droppedZeros, 1);
    }

    /// <summary>A row's time since the first row.</summary>
    private double Seconds(ReadOnlySpan<char> line)
    {
        ReadOnlySpan<char> cell = _table.Cell(line, _timeColumn);
        bool isDate = cell.Contains(':') || IsoTimes.LooksLikeOne(cell);
        double time = isDate ? SecondsOfDate(cell) : _table.Number(line, _timeColumn) * _secondsPerUnit;
        if (double.IsNaN(_firstTime))
            _firstTime = time;
        return time - _firstTime;
    }

    private double SecondsOfDate(ReadOnlySpan<char> cell) =>
        _dates.ToSeconds(cell)
        ?? throw _table.Error($"the time {InputException.Quote(cell)} is neither seconds nor ISO 8601.");
}
