namespace OnboardDecoder.Recordings;

/// <summary>A two-dimensional NumPy array of booleans, integers or floats.</summary>
internal sealed class NpyMatrix(InputFile file) : IRowSource
{
    private readonly NpyHeader _header = new(file);

    // A run is what the file stores in one piece: a row or, in Fortran order, a column.
    private byte[]? _runBytes;
    private int _runsRead;
    private IRowSource? _wholeMatrix;

    public int Slots => _header.Slots;

    public int Columns => _header.Columns;

    private string RunName => _header.IsColumnMajor ? $"column {_runsRead}" : $"row {_runsRead}";

    public bool Read(Span<ushort> row)
    {
        if (_header.IsColumnMajor)
        {
            // Even the first row ends only in the last column.
            _wholeMatrix ??= ReadAllColumns().Reader();
            return _wholeMatrix.Read(row);
        }

        if (_runsRead == Slots)
            return false;
        ReadRun(row, Columns);
        return true;
    }

    private FlagMatrix ReadAllColumns()
    {
        var matrix = new FlagMatrix(Slots, Columns);
        ushort[] run = Rows.New(Slots);
        for (int column = 0; column < Columns; column++)
        {
            ReadRun(run, Slots);
            for (int slot = 0; slot < Slots; slot++)
                matrix[slot, column] = Rows.Get(run, slot);
        }

        return matrix;
    }

    private void ReadRun(Span<ushort> flags, int cells)
    {
        int cellBytes = _header.CellBytes;
        _runBytes ??= new byte[cells * cellBytes];
        if (file.Stream.ReadAtLeast(_runBytes, _runBytes.Length, throwOnEndOfStream: false) < _runBytes.Length)
            throw NpyHeader.CutShort(file, $"{RunName} of a {Slots} by {Columns} array");

        flags.Clear();
        for (int index = 0; index < cells; index++)
        {
            double value = _header.ValueOf(_runBytes.AsSpan(index * cellBytes, cellBytes));
            if (double.IsNaN(value))
                throw new InputException(file.Name, $"{RunName} holds NaN at index {index}. Replace it with 0 or 1.");
            if (value > 0)
                Rows.Set(flags, index);
        }

        _runsRead++;
    }
}
