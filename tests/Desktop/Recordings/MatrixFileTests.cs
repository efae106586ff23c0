using System.IO.Compression;
using System.Text;

namespace OnboardDecoder.Tests;

public class MatrixFileTests
{
    private static readonly FlagMatrix Sample = SlottedTraffic
        .AtOccupancy(new Random(3), new DecoderSettings { Fragments = 4 }, 90, 0.3)
        .Matrix;
    private static readonly MatrixShape Dr8 = MatrixShape.OfChannel(280, "DR8");
    private static readonly string Numbers = string.Join(',', Enumerable.Range(0, 280));
    private static readonly string Names = string.Join(',', Enumerable.Range(0, 280).Select(column => $"obw {column}"));

    private static readonly Dictionary<string, Func<byte[]>> Forms = new()
    {
        ["semicolons and decimal commas"] = () => Utf8(Text(";", "0,0", "0,5")),
        ["tabs and counts"] = () => Utf8(Text("\t", "0", "12")),
        ["aligned floats"] = () => Utf8(Text("   ", "-1.0e+00", "2.5e-03", _ => "  ")),
        ["pipes and booleans"] = () => Utf8(Text("|", "False", "TRUE")),
        ["quoted and padded"] = () => Utf8(Text(", ", "\"0\"", "\"1\"")),
        ["trailing separators"] = () => Utf8(Text().Replace("\n", ",,\r\n")),
        ["carriage returns"] = () => Utf8(Text().Replace('\n', '\r').TrimEnd()),
        ["blank rows and comments"] = () => Utf8("# saved by numpy\n" + Text().Replace("\n", "\n,,,\n\n")),
        ["titles"] = () => Utf8("\uFEFFsep=,\nPass,12,2026\n7\n\n" + Text()),
        ["a legacy code page"] = () => Encoding.Latin1.GetBytes("Passage n° 12, été\n" + Text()),
        ["named columns"] = () => Utf8($"{Names}\n{Text()}"),
        ["pandas"] = () => Utf8($",{Numbers}\n{Text(label: slot => $"{slot},")}"),
        ["pandas without an index"] = () => Utf8($"{Numbers}\n{Text()}"),
        ["pandas saved twice"] = () => Utf8($",Unnamed: 0,{Numbers}\n{Text(label: slot => $"{slot},{slot},")}"),
        ["an index alone"] = () => Utf8(Text(label: slot => $"{slot + 1},")),
        ["R's row names"] = () => Utf8($"{Names}\n{Text(label: slot => $"\"{slot + 1}\",")}"),
        ["timestamps"] = () =>
            Utf8($"time,{Names}\n{Text(label: slot => $"2026-01-01 10:00:{slot * 0.1024:00.000},")}"),
        ["UTF-16"] = () => Encoding.Unicode.GetBytes("\uFEFF" + Text("\t")),
        ["UTF-16 big-endian without a mark"] = () => Encoding.BigEndianUnicode.GetBytes(Text()),
        ["UTF-32"] = () => Encoding.UTF32.GetBytes("\uFEFF" + Text()),
        ["gzip"] = () => Gzip(Utf8(Text())),
        ["npy bool"] = () => Npy("|b1", false, [0], [1]),
        ["npy big-endian int16"] = () => Npy(">i2", false, [0xFF, 1], [1, 0x80]),
        ["npy float64 in Fortran order"] = () =>
            Npy("<f8", true, BitConverter.GetBytes(-0.0), BitConverter.GetBytes(0.25)),
        ["gzipped npy float32"] = () => Gzip(Npy("<f4", false, BitConverter.GetBytes(-3f), BitConverter.GetBytes(1f))),
    };

    private static readonly Dictionary<string, Func<byte[]>> Mistakes = new()
    {
        ["line 81: the row has 279 cells"] = () => Utf8(WithLine(80, line => line[2..])),
        ["line 1: the row has 20 cells"] = () => Utf8(WithLine(0, line => line[..39])),
        ["line 1: cell 2 is \"x\""] = () => Utf8(WithLine(0, line => "0,x" + line[3..])),
        ["line 5: cell 1 is \"NaN\""] = () => Utf8(WithLine(4, line => "NaN" + line[1..])),
        ["line 1: cell 1 is \"#DIV/0!\""] = () => Utf8(WithLine(0, line => "#DIV/0!" + line[1..])),
        ["the header names 281 columns"] = () => Utf8($"{Names},extra\n{Text()}"),
        ["line 5: cell 2 is empty"] = () => Utf8(WithLine(4, line => "0," + line[3..])),
        ["line 1: the rows have 281 columns, but DR8 needs 280"] = () => Utf8(Text(label: _ => "0,")),
        ["With 280 rows, the matrix looks transposed"] = () => Utf8(Workspace.Csv(new FlagMatrix(280, 90))),
        ["If it is right as it is, add --columns 300"] = () => Utf8(Workspace.Csv(new FlagMatrix(280, 300))),
        ["line 71: the index goes from 69 to 75"] = () =>
            Utf8(Text(label: slot => $"{(slot < 70 ? slot : slot + 5)},")),
        ["the file is empty"] = () => Utf8("\n\n"),
        ["begins no rows of numbers"] = () => Utf8("hello\nworld\n"),
        ["binary data"] = () => [0x89, 0x50, 0x4E, 0x47, 0, 0, 0, 1],
        ["Save the sheet as CSV"] = () => Utf8("PK\u0003\u0004rest"),
        ["longer than the limit"] = () => Utf8(new string('1', LineReader.MaxLineLength + 1)),
        ["gzip data is damaged or cut short"] = () => Gzip(Utf8(Text()))[..^12],
        ["ends in row 89"] = () => Npy("|u1", false, [0], [1])[..^1],
        ["holds NaN"] = () => Npy("<f4", false, new byte[4], BitConverter.GetBytes(float.NaN)),
        ["does not hold booleans"] = () => Npy("<c8", false, new byte[8], new byte[8]),
        ["past the limit of 100,000,000 slots"] = () => Npy("|u1", false, [0], [1], "99999999999999999999, 280"),
        ["not two-dimensional"] = () => Npy("|u1", false, [0], [1], "25200,"),
    };

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    public static TheoryData<string> Messages => [.. Mistakes.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    public void EveryFormReadsAsTheCleanFileDoes(string form) =>
        Assert.Equal(Text(), Workspace.Csv(Load(Forms[form](), Dr8)));

    [Theory]
    [MemberData(nameof(FormNames))]
    public void EveryFormReadsTheSameFromAPipeThatTrickles(string form)
    {
        using var pipe = new OpenPipe(bytesPerRead: 3);
        pipe.Arrive(Forms[form]());
        pipe.End();
        using var file = new MatrixFile(new InputFile("pipe", pipe), Dr8);

        Assert.Equal(Text(), Workspace.Csv(FlagMatrix.Load(file)));
    }

    [Theory]
    [MemberData(nameof(Messages))]
    public void EveryMistakeIsNamedWithItsFile(string message)
    {
        InputException error = Assert.Throws<InputException>(() => Load(Mistakes[message](), Dr8));
        Assert.StartsWith("sample", error.Message);
        Assert.Contains(message, error.Message);
    }

    [Theory]
    [InlineData("False", new short[] { 0, 1, 300, 2, 0, 1 })]
    [InlineData("True", new short[] { 0, 2, 1, 0, 300, 1 })]
    public void AHopTableMayBeANumpyArrayInEitherOrder(string isFortranOrder, short[] cells)
    {
        byte[] dictionary = Utf8($"{{'descr': '<i2', 'fortran_order': {isFortranOrder}, 'shape': (2, 3), }}\n");
        byte[] start = [0x93, .. "NUMPY"u8, 1, 0, (byte)dictionary.Length, 0, .. dictionary];
        byte[] whole = [.. start, .. cells.SelectMany(BitConverter.GetBytes)];
        int[][] Read(byte[] bytes) => HopTableFile.Read(new InputFile("t", new MemoryStream(bytes)), 9, 9, _ => { });

        Assert.Equal(
            [
                [0, 1, 300],
                [2, 0, 1],
            ],
            Read(whole)
        );
        Assert.Contains("cut short", Assert.Throws<InputException>(() => Read(whole[..^1])).Message);
        Assert.Contains("row 1 holds -", Assert.Throws<InputException>(() => Read([.. whole[..^1], 0xFF])).Message);
    }

    [Fact]
    public void AStatedWidthSettlesAMatrixThatLooksTransposed() =>
        Assert.Equal(280, Load(Utf8(Workspace.Csv(new FlagMatrix(280, 300))), Dr8 with { StatedColumns = 300 }).Slots);

    [Theory]
    [InlineData("0,1,2\n2,0,1\n")]
    [InlineData("f0;f1;f2\r\n0;1;2\r\n2;0;1\r\n")]
    [InlineData(",0,1,2\n0,0,1,2\n1,2,0,1\n")]
    [InlineData("sequence,a,b,c\n0,0.0,1.0,2.0\n1,2.0,0.0,1.0\n")]
    public void AHopTableMayHaveAHeaderAndAnIndex(string text) =>
        Assert.Equal(
            [
                [0, 1, 2],
                [2, 0, 1],
            ],
            HopTableFile.Read(Workspace.InMemory(text), 512, 128, _ => { })
        );

    [Theory]
    [InlineData("3,1\n2,1.5\n", "line 2: cell 2 is 1.5")]
    [InlineData("3,-1\n", "from 0 to 4095")]
    [InlineData("3,1\n3,1\n3,1\n", "line 3: the table is past the limit of 2 sequences")]
    [InlineData("3,1,4,1,5\n", "past the limit of 4")]
    public void ABadHopTableIsRefused(string text, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => HopTableFile.Read(Workspace.InMemory(text), 2, 4, _ => { })).Message
        );

    private static FlagMatrix Load(byte[] bytes, MatrixShape shape)
    {
        using var file = new MatrixFile(Workspace.InMemory(bytes), shape);
        return FlagMatrix.Load(file);
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static string Text(
        string separator = ",",
        string free = "0",
        string busy = "1",
        Func<int, string> label = null
    ) =>
        string.Concat(
            Enumerable
                .Range(0, Sample.Slots)
                .Select(slot =>
                    label?.Invoke(slot)
                    + string.Join(
                        separator,
                        Enumerable.Range(0, 280).Select(column => Sample[slot, column] ? busy : free)
                    )
                    + "\n"
                )
        );

    private static string WithLine(int index, Func<string, string> change) =>
        string.Join('\n', Text().Split('\n').Select((line, at) => at == index ? change(line) : line));

    private static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var zipper = new GZipStream(packed, CompressionLevel.Fastest))
            zipper.Write(bytes);
        return packed.ToArray();
    }

    private static byte[] Npy(string type, bool fortran, byte[] free, byte[] busy, string shape = "90, 280")
    {
        byte[] header = Utf8($"{{'descr': '{type}', 'fortran_order': {fortran}, 'shape': ({shape}), }}\n");
        IEnumerable<bool> cells = Enumerable
            .Range(0, 90 * 280)
            .Select(cell => fortran ? Sample[cell % 90, cell / 90] : Sample[cell / 280, cell % 280]);
        return
        [
            0x93,
            .. "NUMPY"u8,
            1,
            0,
            (byte)header.Length,
            0,
            .. header,
            .. cells.SelectMany(cell => cell ? busy : free),
        ];
    }
}
