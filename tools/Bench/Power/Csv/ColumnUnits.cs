using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>
/// The seconds, amperes and volts that a 1 in each column stands for. They come from the header, the row beneath it,
/// the user or the instrument's known form, and never from the size of the numbers.
/// </summary>
internal sealed class ColumnUnits
{
    private readonly NamedColumns _table;
    private readonly TraceColumns _columns;
    private readonly TraceHints _hints;
    private readonly string[] _firstRow;
    private readonly List<string> _unstated = [];

    /// <param name="opening">The cells of the first rows beneath the header.</param>
    public ColumnUnits(NamedColumns table, TraceColumns columns, List<string[]> opening, TraceHints hints)
    {
        _table = table;
        _columns = columns;
        _hints = hints;
        _firstRow = opening.FirstOrDefault([]);
        int[] measured = [columns.Time, columns.Current, columns.Voltage];
        HasRow = measured.Any(column => UnitInRow(column) != null);

        string? firstTime = opening.ElementAtOrDefault(HasRow ? 1 : 0)?.ElementAtOrDefault(columns.Time);
        Seconds = SizeOf(Quantity.Time, columns.Time, isNeeded: !ClockTimes.LooksLikeOne(firstTime));
        Amperes = SizeOf(Quantity.Current, columns.Current, isNeeded: true);
        Volts = SizeOf(Quantity.Voltage, columns.Voltage, isNeeded: !hints.KnowsVoltage);
        if (_unstated.Count > 0)
        {
            throw table.Error(
                $"no unit is stated for {string.Join(" or ", _unstated)}. Give the units of time, current and voltage, "
                    + "as in --units s,mA,V, or put them in the header, as in \"Current (mA)\"."
            );
        }
    }

    /// <summary>Whether the first row holds units, and so is no sample.</summary>
    public bool HasRow { get; }

    /// <summary>NaN for clock times.</summary>
    public double Seconds { get; }

    public double Amperes { get; }

    public double Volts { get; }

    private Unit? UnitInRow(int column) => Unit.Named(_firstRow.ElementAtOrDefault(column));

    private double SizeOf(Quantity quantity, int column, bool isNeeded)
    {
        if (column == TraceColumns.Absent)
            return double.NaN;

        string name = InputException.Quote(_table.Names[column]);
        Unit?[] sources = [_columns.UnitInHeader(column), UnitInRow(column), _hints.UnitOf(quantity)];
        Unit[] units = [.. sources.OfType<Unit>().Distinct()];
        if (units.Length > 1)
            throw _table.Error($"the header, the row of units and --units must agree, but differ on {name}.");
        if (units is [Unit unit])
        {
            if (unit.Quantity != quantity)
                throw _table.Error($"{name} has a unit of {Unit.NameOf(unit.Quantity)} beneath it.");
            return unit.Size;
        }

        // These two write seconds, amperes and volts without saying so.
        if (_columns.Instrument is Instrument.Joulescope or Instrument.Otii)
            return 1;
        if (isNeeded)
            _unstated.Add(name);
        return double.NaN;
    }
}
