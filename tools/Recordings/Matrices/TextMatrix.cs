namespace OnboardDecoder.Recordings;

/// <summary>A matrix in delimited text, without the header row and index columns that tools add.</summary>
internal sealed class TextMatrix : IRowSource
{
    private const int MaxIndexColumns = 3;

    // Flags and counts do not rise through so many cells in a row by chance.
    private const int RunThatIsNoChance = 6;

    private readonly NumberGrid _grid;
    private readonly double[] _values;
    private readonly int _labels;
    private readonly bool _isNumbered;
    private double _lastNumber = double.NaN;

    public TextMatrix(NumberGrid grid, MatrixShape shape)
    {
        _grid = grid;
        _values = new double[grid.Width];
        double[] first = [.. grid.Sample[0].Select(Cells.NumberOrNaN).SkipWhile(double.IsNaN)];
        bool hasCorner = first.Length < grid.Sample[0].Length;
        if (first.Length >= (hasCorner ? 3 : RunThatIsNoChance) && Rises(first))
            grid.TakeNumericHeader();
        else if (first.Length >= RunThatIsNoChance && Rises(first.Reverse()))
            throw grid.Error("the header's frequencies fall. Put the lowest frequency in the first column.");

        while (_labels < Math.Min(MaxIndexColumns, grid.Width - 1) && IsIndex(_labels, shape))
            _labels++;
        Columns = grid.Width - _labels;
        double[] numbers = SampleOf(0);
        _isNumbered = _labels > 0 && numbers.Length > 1 && numbers[1] - numbers[0] == 1;
    }

    public int Columns { get; }

    public bool Read(Span<ushort> row)
    {
        if (!_grid.Read(_values, _labels))
            return false;
        if (_isNumbered && !double.IsNaN(_lastNumber) && _values[0] != _lastNumber + 1)
        {
            throw _grid.Error(
                $"the index goes from {_lastNumber} to {_values[0]}, but rows must be consecutive slots. Add free rows for the missing slots, or drop the index column."
            );
        }

        _lastNumber = _values[0];
        row.Clear();
        for (int column = 0; column < Columns; column++)
        {
            if (_values[_labels + column] > 0)
                Rows.Set(row, column);
        }

        return true;
    }

    private static bool Rises(IEnumerable<double> values) =>
        values.Zip(values.Skip(1)).All(pair => pair.First < pair.Second);

    private double[] SampleOf(int column) =>
        [.. _grid.Sample.Where(row => row.Length > column).Select(row => Cells.NumberOrNaN(row[column]))];

    private bool IsIndex(int column, MatrixShape shape)
    {
        double[] sample = SampleOf(column);
        int convincing = shape.Allows(_grid.Width - column) ? RunThatIsNoChance : 2;
        return _grid.IsNamedIndex(column, "slot", "time", "timestamp", "row", "t")
            || sample.All(double.IsNaN)
            || (sample.Length >= convincing && Rises(sample));
    }
}
