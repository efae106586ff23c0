using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace OnboardDecoder.Recordings;

/// <summary>The start of a .npy file: a Python dictionary that gives the array's type, shape and order.</summary>
internal sealed partial class NpyHeader
{
    private const int MaxDictionaryBytes = 1 << 16;
    private const int VersionBytes = 2;

    /// <summary>Reads up to the first cell.</summary>
    public NpyHeader(InputFile file)
    {
        string dictionary = ReadDictionary(file);
        Match type = TypePattern().Match(dictionary);
        if (!type.Success)
        {
            throw new InputException(
                file.Name,
                "the array does not hold booleans, integers or floats. Save matrix.astype('uint8')."
            );
        }

        IsBigEndian = type.Groups["order"].Value == ">";
        Kind = NumberKinds.OfLetter(type.Groups["kind"].Value);
        CellBytes = int.Parse(type.Groups["bytes"].Value, CultureInfo.InvariantCulture);
        IsColumnMajor = ColumnMajorPattern().IsMatch(dictionary);
        (Slots, Columns) = ParseShape(file.Name, dictionary);
        if (IsColumnMajor && (long)Slots * Columns > FlagMatrix.MaxCells)
        {
            throw new InputException(
                file.Name,
                $"an array in Fortran order is limited to {FlagMatrix.MaxCells:N0} cells. "
                    + "Save numpy.ascontiguousarray(matrix)."
            );
        }
    }

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public NumberKind Kind { get; }

    public int CellBytes { get; }

    public bool IsBigEndian { get; }

    /// <summary>Whether the file holds one column after another, which NumPy calls Fortran order.</summary>
    public bool IsColumnMajor { get; }

    public int Slots { get; }

    public int Columns { get; }

    public static InputException CutShort(InputFile file, string place) =>
        new(file.Name, $"the file ends in {place}. It was cut short: copy or save it again.");

    /// <summary>The number in a cell. A big-endian cell is reversed in place.</summary>
    public double ValueOf(Span<byte> cell)
    {
        if (IsBigEndian)
            cell.Reverse();
        return (Kind, cell.Length) switch
        {
            (NumberKind.Float, 2) => (double)BinaryPrimitives.ReadHalfLittleEndian(cell),
            (NumberKind.Float, 4) => BinaryPrimitives.ReadSingleLittleEndian(cell),
            (NumberKind.Float, _) => BinaryPrimitives.ReadDoubleLittleEndian(cell),
            (NumberKind.Signed, 1) => (sbyte)cell[0],
            (NumberKind.Signed, 2) => BinaryPrimitives.ReadInt16LittleEndian(cell),
            (NumberKind.Signed, 4) => BinaryPrimitives.ReadInt32LittleEndian(cell),
            (NumberKind.Signed, _) => BinaryPrimitives.ReadInt64LittleEndian(cell),
            (_, 1) => cell[0],
            (_, 2) => BinaryPrimitives.ReadUInt16LittleEndian(cell),
            (_, 4) => BinaryPrimitives.ReadUInt32LittleEndian(cell),
            _ => BinaryPrimitives.ReadUInt64LittleEndian(cell),
        };
    }

    private static string ReadDictionary(InputFile file)
    {
        byte[] start = Take(file, Magic.Length + VersionBytes);
        int majorVersion = start[Magic.Length];
        uint length =
            majorVersion > 1
                ? BinaryPrimitives.ReadUInt32LittleEndian(Take(file, sizeof(uint)))
                : BinaryPrimitives.ReadUInt16LittleEndian(Take(file, sizeof(ushort)));
        if (length > MaxDictionaryBytes)
            throw new InputException(file.Name, "the NumPy header is damaged. Save the array again.");
        return Encoding.Latin1.GetString(Take(file, (int)length));
    }

    private static (int Slots, int Columns) ParseShape(string name, string dictionary)
    {
        Match shape = ShapePattern().Match(dictionary);
        if (!shape.Success)
        {
            throw new InputException(
                name,
                "the array is not two-dimensional. Save a row for each slot and a column for each OBW."
            );
        }

        // A damaged header may hold numbers that no integer type does.
        double slots = double.Parse(shape.Groups["rows"].Value, CultureInfo.InvariantCulture);
        double columns = double.Parse(shape.Groups["columns"].Value, CultureInfo.InvariantCulture);
        if (Math.Max(slots, columns) > MatrixFile.MaxSlots)
        {
            throw new InputException(
                name,
                $"the array is {slots} by {columns}, past the limit of {MatrixFile.MaxSlots:N0} slots. Split it."
            );
        }

        if (slots == 0 || columns == 0)
            throw new InputException(name, "the array is empty.");
        return ((int)slots, (int)columns);
    }

    private static byte[] Take(InputFile file, int count)
    {
        byte[] bytes = new byte[count];
        if (file.Stream.ReadAtLeast(bytes, count, throwOnEndOfStream: false) < count)
            throw CutShort(file, "its header");
        return bytes;
    }

    [GeneratedRegex("""['"]descr['"]\s*:\s*['"](?<order>[<>|=])(?=b1|[iu][1248]|f[248])(?<kind>.)(?<bytes>.)['"]""")]
    private static partial Regex TypePattern();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\(\s*(?<rows>[0-9]+)L?\s*,\s*(?<columns>[0-9]+)L?\s*,?\s*\)""")]
    private static partial Regex ShapePattern();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*True""")]
    private static partial Regex ColumnMajorPattern();
}
