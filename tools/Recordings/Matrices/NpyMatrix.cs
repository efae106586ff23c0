using System.Buffers.Binary;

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
            double value = ValueOrSign(_runBytes.AsSpan(index * cellBytes, cellBytes));
            if (double.IsNaN(value))
                throw new InputException(file.Name, $"{RunName} holds NaN at index {index}. Replace it with 0 or 1.");
            if (value > 0)
                Rows.Set(flags, index);
        }

        _runsRead++;
    }

    /// <summary>A float's value, or an integer's sign, which is all that a flag needs.</summary>
    private double ValueOrSign(Span<byte> cell)
    {
        if (_header.IsBigEndian)
            cell.Reverse();
        return (_header.Kind, cell.Length) switch
        {
            (NumberKind.Float, 2) => (double)BinaryPrimitives.ReadHalfLittleEndian(cell),
            (NumberKind.Float, 4) => BinaryPrimitives.ReadSingleLittleEndian(cell),
            (NumberKind.Float, _) => BinaryPrimitives.ReadDoubleLittleEndian(cell),
            (NumberKind.Signed, _) when (sbyte)cell[^1] < 0 => -1,
            _ => cell.ContainsAnyExcept((byte)0) ? 1 : 0,
        };
    }
}
