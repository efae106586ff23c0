using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace OnboardDecoder.Recordings;

/// <summary>A two-dimensional NumPy array of booleans, integers or floats.</summary>
internal sealed partial class NpyMatrix : IRowSource
{
    private const int MaxHeaderBytes = 1 << 16;

    private readonly InputFile _file;
    private readonly char _kind;
    private readonly int _size;
    private readonly bool _bigEndian;
    private readonly bool _columnMajor;
    private byte[]? _bytes;
    private IRowSource? _transposed;
    private int _read;

    public NpyMatrix(InputFile file)
    {
        _file = file;
        string header = ReadHeader();
        Match type = TypePattern().Match(header),
            shape = ShapePattern().Match(header);
        if (!type.Success)
        {
            throw new InputException(
                file.Name,
                "the array does not hold booleans, integers or floats. Save matrix.astype('uint8')."
            );
        }

        if (!shape.Success)
        {
            throw new InputException(
                file.Name,
                "the array is not two-dimensional. Save a row for each slot and a column for each OBW."
            );
        }

        _bigEndian = type.Groups[1].Value == ">";
        _kind = type.Groups[2].Value[0];
        _size = type.Groups[2].Value[1] - '0';
        _columnMajor = ColumnMajorPattern().IsMatch(header);
        double slots = double.Parse(shape.Groups[1].Value, CultureInfo.InvariantCulture);
        double columns = double.Parse(shape.Groups[2].Value, CultureInfo.InvariantCulture);
        if (Math.Max(slots, columns) > MatrixFile.MaxSlots)
        {
            throw new InputException(
                file.Name,
                $"the array is {slots} by {columns}, past the limit of {MatrixFile.MaxSlots:N0} slots. Split it."
            );
        }

        if (slots == 0 || columns == 0)
            throw new InputException(file.Name, "the array is empty.");
        if (_columnMajor && slots * columns > FlagMatrix.MaxCells)
        {
            throw new InputException(
                file.Name,
                $"an array in Fortran order is limited to {FlagMatrix.MaxCells:N0} cells. Save numpy.ascontiguousarray(matrix)."
            );
        }

        Slots = (int)slots;
        Columns = (int)columns;
    }

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public int Slots { get; }

    public int Columns { get; }

    public bool Read(Span<ushort> row)
    {
        if (_columnMajor)
            return (_transposed ??= ReadColumns().Reader()).Read(row);
        if (_read == Slots)
            return false;
        ReadRun(row, Columns, "row");
        return true;
    }

    [GeneratedRegex("""['"]descr['"]\s*:\s*['"]([<>|=])(b1|[iu][1248]|f[248])['"]""")]
    private static partial Regex TypePattern();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\(\s*([0-9]+)L?\s*,\s*([0-9]+)L?\s*,?\s*\)""")]
    private static partial Regex ShapePattern();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*True""")]
    private static partial Regex ColumnMajorPattern();

    private string ReadHeader()
    {
        byte[] start = new byte[_file.Head.Length > 6 && _file.Head[6] > 1 ? 12 : 10];
        Fill(start, "its header");
        uint length =
            start.Length == 10
                ? BinaryPrimitives.ReadUInt16LittleEndian(start.AsSpan(8))
                : BinaryPrimitives.ReadUInt32LittleEndian(start.AsSpan(8));
        if (length > MaxHeaderBytes)
            throw new InputException(_file.Name, "the NumPy header is damaged. Save the array again.");
        byte[] header = new byte[length];
        Fill(header, "its header");
        return Encoding.Latin1.GetString(header);
    }

    private FlagMatrix ReadColumns()
    {
        var matrix = new FlagMatrix(Slots, Columns);
        ushort[] run = Rows.New(Slots);
        for (int column = 0; column < Columns; column++)
        {
            ReadRun(run, Slots, "column");
            for (int slot = 0; slot < Slots; slot++)
                matrix[slot, column] = Rows.Get(run, slot);
        }

        return matrix;
    }

    private void ReadRun(Span<ushort> flags, int count, string unit)
    {
        _bytes ??= new byte[count * _size];
        if (_file.Stream.ReadAtLeast(_bytes, _bytes.Length, throwOnEndOfStream: false) < _bytes.Length)
            throw CutShort($"{unit} {_read} of a {Slots} by {Columns} array");
        flags.Clear();
        for (int index = 0; index < count; index++)
        {
            double value = Value(_bytes.AsSpan(index * _size, _size));
            if (double.IsNaN(value))
            {
                throw new InputException(
                    _file.Name,
                    $"{unit} {_read} holds NaN at index {index}. Replace it with 0 or 1."
                );
            }

            if (value > 0)
                Rows.Set(flags, index);
        }

        _read++;
    }

    /// <summary>A number with the cell's sign.</summary>
    private double Value(Span<byte> cell)
    {
        if (_bigEndian)
            cell.Reverse();
        return (_kind, _size) switch
        {
            ('f', 2) => (double)BinaryPrimitives.ReadHalfLittleEndian(cell),
            ('f', 4) => BinaryPrimitives.ReadSingleLittleEndian(cell),
            ('f', _) => BinaryPrimitives.ReadDoubleLittleEndian(cell),
            ('i', _) when cell[^1] >= 0x80 => -1,
            _ => cell.ContainsAnyExcept((byte)0) ? 1 : 0,
        };
    }

    private void Fill(byte[] buffer, string place)
    {
        if (_file.Stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false) < buffer.Length)
            throw CutShort(place);
    }

    private InputException CutShort(string place) =>
        new(_file.Name, $"the file ends in {place}. It was cut short: copy or save it again.");
}
