using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>
/// Reads a table's numbers. A cell such as 1,234 has two readings, a thousand times apart. The cells that have only one
/// show which decimal mark the file uses, and where none does, the user must say.
/// </summary>
internal sealed class TraceNumbers(NamedColumns table, char? givenMark)
{
    private const string Remedy = "Give --decimal-mark point or --decimal-mark comma.";

    private bool _hasShownPoint;
    private bool _hasShownComma;
    private bool _hasReadAmbiguousCell;

    /// <summary>Whether a point was taken for the decimal mark, though nothing in the file shows it.</summary>
    public bool HasAssumedPoint =>
        _hasReadAmbiguousCell && !_hasShownPoint && !_hasShownComma && table.Separator != ',';

    /// <summary>Looks for the decimal mark in the first rows, before any of them is read.</summary>
    public void Survey(List<string[]> rows, TraceColumns columns)
    {
        int[] measured = [columns.Time, columns.Current, columns.Voltage];
        double lastPlainTime = double.NaN;
        foreach (string[] row in rows)
        {
            foreach (int column in measured.Where(column => column >= 0 && column < row.Length))
            {
                double underPoint = WrittenNumber.Under('.', row[column]);
                double underComma = WrittenNumber.Under(',', row[column]);
                Witness(underPoint, underComma);
                if (column != columns.Time)
                    continue;

                // Time runs forwards, so the 1,000 that follows 999 is a thousand.
                _hasShownPoint |= underComma < lastPlainTime && lastPlainTime <= underPoint;
                _hasShownComma |= underPoint < lastPlainTime && lastPlainTime <= underComma;
                lastPlainTime = underPoint == underComma ? underPoint : double.NaN;
            }
        }
    }

    public double Read(ReadOnlySpan<char> line, int column)
    {
        ReadOnlySpan<char> cell = table.Cell(line, column);

        // Nearly every file has decimal points and nothing else.
        bool hasPointsAlone = givenMark == '.' || (givenMark == null && _hasShownPoint && !_hasShownComma);
        if (hasPointsAlone && !cell.Contains(',') && Cells.TryNumber(cell, out double plain) && double.IsFinite(plain))
            return plain;

        double value = givenMark is char mark ? WrittenNumber.Under(mark, cell) : UnderEitherMark(cell);
        if (!double.IsNaN(value))
            return value;

        string content = cell.IsEmpty ? "missing" : InputException.Quote(cell);
        string needed = givenMark == null ? "a number" : $"a number with the decimal mark \"{givenMark}\"";
        throw table.Error($"{InputException.Quote(table.Names[column])} is {content}, where {needed} is needed.");
    }

    private void Witness(double underPoint, double underComma)
    {
        _hasShownPoint |= !double.IsNaN(underPoint) && double.IsNaN(underComma);
        _hasShownComma |= !double.IsNaN(underComma) && double.IsNaN(underPoint);
    }

    private double UnderEitherMark(ReadOnlySpan<char> cell)
    {
        if (!cell.ContainsAny('.', ','))
            return WrittenNumber.Under('.', cell);

        double underPoint = WrittenNumber.Under('.', cell);
        double underComma = WrittenNumber.Under(',', cell);
        if (!double.IsNaN(underPoint) && !double.IsNaN(underComma))
            return HasDecimalComma(cell) ? underComma : underPoint;

        bool hadComma = _hasShownComma;
        Witness(underPoint, underComma);
        bool hasChanged = _hasShownComma && (_hasShownPoint || !hadComma);
        if (hasChanged && _hasReadAmbiguousCell)
            throw table.Error($"{InputException.Quote(cell)} has another decimal mark than the rows above. {Remedy}");
        return double.IsNaN(underPoint) ? underComma : underPoint;
    }

    /// <summary>Settles a cell that has two readings.</summary>
    private bool HasDecimalComma(ReadOnlySpan<char> cell)
    {
        _hasReadAmbiguousCell = true;
        if (_hasShownComma != _hasShownPoint)
            return _hasShownComma;

        // Semicolons come from the places where a point sets thousands apart.
        if (!_hasShownComma && cell.Contains('.') && table.Separator != ';')
            return false;

        throw table.Error(
            $"{InputException.Quote(cell)} is ambiguous: it may have a decimal mark or a thousands separator. {Remedy}"
        );
    }
}
