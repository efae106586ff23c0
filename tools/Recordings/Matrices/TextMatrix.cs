namespace OnboardDecoder.Recordings;

/// <summary>A matrix in delimited text, without the header row and index columns that tools add.</summary>
internal sealed class TextMatrix : IRowSource
{
    private const int MaxIndexColumns = 3;

    // Flags and counts do not rise through so many cells in a row by chance.
    private const int RunThatIsNoChance = 6;

    // A shorter rise is enough where something else points the same way.
    private const int RunAfterACorner = 3;
    private const int RunInASurplusColumn = 2;

    private readonly NumberGrid _grid;
    private readonly double[] _values;
    private readonly int _indexColumns;
    private readonly bool _indexCountsSlots;
    private double _lastIndex = double.NaN;

    public TextMatrix(NumberGrid grid, MatrixShape shape)
    {
        _grid = grid;
        _values = new double[grid.Width];
        SkipNumericHeader();
        _indexColumns = CountIndexColumns(shape);
        Columns = grid.Width - _indexColumns;

        double[] indices = SampleOf(column: 0);
        _indexCountsSlots = _indexColumns > 0 && indices.Length > 1 && indices[1] - indices[0] == 1;
    }

    public int Columns { get; }

    public bool Read(Span<ushort> row)
    {
        if (!_grid.Read(_values, _indexColumns))
            return false;
        if (_indexCountsSlots)
            RequireNextSlot(_values[0]);

        row.Clear();
        for (int column = 0; column < Columns; column++)
        {
            if (_values[_indexColumns + column] > 0)
                Rows.Set(row, column);
        }

        return true;
    }

    private static bool Rises(IEnumerable<double> values) =>
        values.Zip(values.Skip(1)).All(pair => pair.First < pair.Second);

    /// <summary>A first row that rises holds the columns' numbers or frequencies.</summary>
    private void SkipNumericHeader()
    {
        string[] cells = _grid.Sample[0];
        double[] numbers = [.. cells.Select(Cells.NumberOrNaN).SkipWhile(double.IsNaN)];
        bool hasCorner = numbers.Length < cells.Length;
        int convincingRun = hasCorner ? RunAfterACorner : RunThatIsNoChance;
        if (numbers.Length >= convincingRun && Rises(numbers))
            _grid.TakeNumericHeader();
        else if (numbers.Length >= RunThatIsNoChance && Rises(numbers.Reverse()))
            throw _grid.Error("the header's frequencies fall. Put the lowest frequency in the first column.");
    }

    private int CountIndexColumns(MatrixShape shape)
    {
        int most = Math.Min(MaxIndexColumns, _grid.Width - 1);
        int count = 0;
        while (count < most && IsIndex(count, shape))
            count++;
        return count;
    }

    private bool IsIndex(int column, MatrixShape shape)
    {
        if (_grid.IsNamedIndex(column, "slot", "time", "timestamp", "row", "t"))
            return true;

        double[] sample = SampleOf(column);
        bool isText = sample.All(double.IsNaN);
        bool fitsAsFlags = shape.Allows(_grid.Width - column);
        int convincingRun = fitsAsFlags ? RunThatIsNoChance : RunInASurplusColumn;
        return isText || (sample.Length >= convincingRun && Rises(sample));
    }

    private double[] SampleOf(int column) =>
        [.. _grid.Sample.Where(row => row.Length > column).Select(row => Cells.NumberOrNaN(row[column]))];

    private void RequireNextSlot(double index)
    {
        if (!double.IsNaN(_lastIndex) && index != _lastIndex + 1)
        {
            throw _grid.Error(
                $"the index goes from {_lastIndex} to {index}, but rows must be consecutive slots. "
                    + "Add free rows for the missing slots, or drop the index column."
            );
        }

        _lastIndex = index;
    }
}
