using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>The samples of an instrument's CSV export, or of any log with columns of time and current.</summary>
internal sealed class CsvTrace : ITrace
{
    private const int Absent = TraceColumns.Absent;

    /// <summary>So many rows are searched for the decimal mark before the first is read.</summary>
    private const int OpeningRows = 2048;

    private readonly NamedColumns _table;
    private readonly TraceColumns _columns;
    private readonly ColumnUnits _units;
    private readonly TraceNumbers _numbers;
    private readonly ClockTimes _clock = new();
    private readonly bool _usesVoltage;
    private double _firstTime = double.NaN;
    private Sample _last = new(double.NaN, double.NaN, double.NaN, null);
    private long _repeatedTimes;

    public CsvTrace(InputFile file, TraceHints hints)
    {
        _table = new NamedColumns(file, TraceColumns.IsHeader, TraceColumns.Expected, JoulescopeLog.NamesOf);
        List<string[]> opening = _table.Peek(OpeningRows);
        _columns = new TraceColumns(_table, file.Name, opening, hints);
        _units = new ColumnUnits(_table, _columns, opening, hints);
        _numbers = new TraceNumbers(_table, hints.DecimalMark);
        _numbers.Survey(opening, _columns);
        _usesVoltage = !hints.KnowsVoltage && _columns.Voltage != Absent;
        if (_units.HasRow)
            _table.Next(out _);
    }

    public Instrument Instrument => _columns.Instrument;

    public string? MarkerName => _columns.MarkerName;

    public bool HasCurrent => _columns.Current != Absent;

    public long InvalidRows { get; private set; }

    public IEnumerable<string> Notes
    {
        get
        {
            if (_table.HasImpliedNames)
            {
                yield return "There is no header, so the columns were read as Joulescope logs them: "
                    + "time, current, voltage.";
            }

            if (_columns.IsInDoubt(Quantity.Current))
                yield return $"The current was read from {InputException.Quote(_table.Names[_columns.Current])}.";
            if (_columns.IsInDoubt(Quantity.Voltage) && _usesVoltage)
                yield return $"The supply was read from {InputException.Quote(_table.Names[_columns.Voltage])}.";
            if (_numbers.HasAssumedPoint)
                yield return "Points were read as decimal marks. If they mark thousands, give --decimal-mark comma.";
            if (_repeatedTimes > 0 && Instrument == Instrument.Log)
                yield return $"{_repeatedTimes:N0} rows repeat a time. Only the last row of each time counts.";
        }
    }

    public bool Read(out Sample sample)
    {
        while (_table.Next(out ReadOnlySpan<char> line))
        {
            if (IsNaN(line, _columns.Current) || IsNaN(line, _columns.Voltage))
            {
                InvalidRows++;
                continue;
            }

            double amperes = Measured(line, _columns.Current, _units.Amperes, _last.Amperes);
            double volts = Measured(line, _columns.Voltage, _units.Volts, _last.Volts);
            if (HasCurrent && double.IsNaN(amperes))
                continue;

            double seconds = Seconds(line);
            if (seconds < _last.Seconds)
                throw _table.Error("the time goes backwards. Export one capture, in order.");
            if (seconds == _last.Seconds)
                _repeatedTimes++;

            sample = _last = new Sample(seconds, amperes, volts, Marker(line));
            return true;
        }

        sample = default;
        return false;
    }

    public void Dispose() => _table.Dispose();

    private bool IsNaN(ReadOnlySpan<char> line, int column) =>
        _table.Cell(line, column).Equals("nan", StringComparison.OrdinalIgnoreCase);

    /// <summary>An Otii's channels have their own rates, so a row need not have a value of each.</summary>
    private bool IsLeftOut(ReadOnlySpan<char> line, int column) =>
        Instrument == Instrument.Otii && _table.Cell(line, column).IsEmpty;

    private double Measured(ReadOnlySpan<char> line, int column, double unit, double last)
    {
        if (double.IsNaN(unit))
            return double.NaN;
        return IsLeftOut(line, column) ? last : _numbers.Read(line, column) * unit;
    }

    /// <summary>The marker's level, or null where the instrument did not know it.</summary>
    private bool? Marker(ReadOnlySpan<char> line)
    {
        if (_columns.Marker == Absent || IsLeftOut(line, _columns.Marker))
            return null;

        ReadOnlySpan<char> cell = _table.Cell(line, _columns.Marker);
        if (_columns.MarkerDigit != Absent && !cell.IsEmpty && cell.Length <= Ppk2Trace.Pins.Length)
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
        int droppedZeros = Ppk2Trace.Pins.Length - pins.Length;
        return _columns.MarkerDigit < droppedZeros ? "0" : pins.Slice(_columns.MarkerDigit - droppedZeros, 1);
    }

    /// <summary>A row's time since the first row.</summary>
    private double Seconds(ReadOnlySpan<char> line)
    {
        ReadOnlySpan<char> cell = _table.Cell(line, _columns.Time);
        bool isClock = double.IsNaN(_units.Seconds) || ClockTimes.LooksLikeOne(cell);
        double time = isClock ? SecondsOnClock(line, cell) : _numbers.Read(line, _columns.Time) * _units.Seconds;
        if (double.IsNaN(_firstTime))
            _firstTime = time;
        return time - _firstTime;
    }

    private double SecondsOnClock(ReadOnlySpan<char> line, ReadOnlySpan<char> cell) =>
        _clock.ToSeconds(cell, _table.Cell(line, _columns.Date))
        ?? throw _table.Error(
            $"the time {InputException.Quote(cell)} is neither seconds nor ISO 8601, "
                + "nor a clock time such as 23:59:58.5 on a day that is clear."
        );
}
