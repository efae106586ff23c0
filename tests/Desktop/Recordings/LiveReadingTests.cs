using System.Runtime.InteropServices;
using System.Text;

namespace OnboardDecoder.Tests;

/// <summary>Each reader must give what has arrived on a pipe, without waiting for more.</summary>
public class LiveReadingTests
{
    private const int Slots = 30;
    private const int SampleRate = 250_000;

    private static readonly MatrixShape Dr8 = MatrixShape.OfChannel(280, "DR8");

    [Theory]
    [InlineData(280, "\n", "utf-8", false)]
    [InlineData(296, "\n", "utf-8", false)]
    [InlineData(296, "\r\n", "utf-8", true)]
    [InlineData(280, "\r", "utf-16", true)]
    public void EachRowOfTextComesAsItArrives(int columns, string lineEnd, string encoding, bool hasIndex)
    {
        byte[] Line(int slot)
        {
            string index = hasIndex ? $"{slot}," : "";
            return Encoding.GetEncoding(encoding).GetBytes(index + string.Join(',', Flags(slot, columns)) + lineEnd);
        }

        using var pipe = new OpenPipe();
        for (int slot = 0; slot < GridOpening.RowsThatSettle; slot++)
            pipe.Arrive(Line(slot));
        using var matrix = new MatrixFile(new InputFile("pipe", pipe), Dr8);

        for (int slot = 0; slot < Slots; slot++)
        {
            if (slot >= GridOpening.RowsThatSettle)
                pipe.Arrive(Line(slot));
            Assert.Equal(Flags(slot, columns), NextRow(matrix));
        }
    }

    [Fact]
    public void ABurstThatFillsTheBufferExactlyHoldsNoLineBack()
    {
        // The lines straddle the ends of the buffers, and the last ends with the third buffer.
        const int Lines = 3 * 65_536 / 96;
        string text = new('1', 95);
        using var pipe = new OpenPipe();
        pipe.Arrive(Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat(text + "\n", Lines))));
        using var reader = new LineReader(new InputFile("pipe", pipe));

        for (int number = 0; number < Lines; number++)
        {
            Assert.True(reader.Next(out ReadOnlySpan<char> line));
            Assert.Equal(text, line.ToString());
        }
    }

    [Fact]
    public void EachRowOfAnArrayComesAsItArrives()
    {
        string header = $"{{'descr': '|u1', 'fortran_order': False, 'shape': ({Slots}, 296), }}\n";
        using var pipe = new OpenPipe();
        pipe.Arrive([.. NpyHeader.Magic, 1, 0, (byte)header.Length, 0, .. Encoding.ASCII.GetBytes(header)]);
        using var matrix = new MatrixFile(new InputFile("pipe", pipe), Dr8);

        for (int slot = 0; slot < Slots; slot++)
        {
            pipe.Arrive(Flags(slot, 296));
            Assert.Equal(Flags(slot, 296), NextRow(matrix));
        }
    }

    [Fact]
    public void AWrongWidthIsRefusedWithoutWaiting()
    {
        using var pipe = new OpenPipe();
        pipe.Arrive(Encoding.ASCII.GetBytes(Workspace.Csv(new FlagMatrix(GridOpening.RowsThatSettle, 1000))));

        var error = Assert.Throws<InputException>(() => new MatrixFile(new InputFile("pipe", pipe), Dr8));

        Assert.Contains("1000 columns, but DR8 needs 280", error.Message);
        Assert.Contains("transposed", error.Message);
    }

    [Fact]
    public void ATransposedMatrixIsRefusedWhenThePipeEnds()
    {
        using var pipe = new OpenPipe();
        pipe.Arrive(Encoding.ASCII.GetBytes(Workspace.Csv(new FlagMatrix(280, 300))));
        pipe.End();
        using var matrix = new MatrixFile(new InputFile("pipe", pipe), Dr8);

        Assert.Contains("looks transposed", Assert.Throws<InputException>(() => FlagMatrix.Load(matrix)).Message);
    }

    [Theory]
    [InlineData(IqFormat.Cs16, int.MaxValue)]
    [InlineData(IqFormat.Cs16, 7)]
    [InlineData(IqFormat.Wav, 7)]
    public void EachBlockOfSamplesComesAsItArrives(IqFormat format, int bytesPerRead)
    {
        using var pipe = new OpenPipe(bytesPerRead);
        if (format == IqFormat.Wav)
            pipe.Arrive(WavHeaderWithoutALength());
        short[] start = Noise(samples: SampleRate / 10);
        pipe.Arrive(MemoryMarshal.AsBytes<short>(start));
        using var recording = new IqFile("-", pipe, format, SampleRate, _ => { });
        AssertNextSamples(start, recording);

        foreach (int samples in new[] { 1, 100, 30_000, 3 })
        {
            short[] block = Noise(samples);
            pipe.Arrive(MemoryMarshal.AsBytes<short>(block));
            AssertNextSamples(block, recording);
        }
    }

    [Fact]
    public void APipeThatEndsInsideASampleIsReadWithOneWarning()
    {
        using var pipe = new OpenPipe();
        pipe.Arrive(MemoryMarshal.AsBytes<short>(Noise(samples: 30_000))[..^1]);
        pipe.End();
        List<string> notes = [];
        using var recording = new IqFile("-", pipe, IqFormat.Cs16, SampleRate, notes.Add);

        Assert.Equal(29_999, recording.Read(new float[30_000], new float[30_000]));
        Assert.Equal(0, recording.Read(new float[1], new float[1]));

        Assert.Contains("ends inside a sample", Assert.Single(notes));
    }

    private static byte[] Flags(int slot, int columns)
    {
        var random = new Random(slot);
        return random.GetItems<byte>([0, 1], columns);
    }

    private static byte[] NextRow(MatrixFile matrix)
    {
        ushort[] row = Rows.New(matrix.Columns);
        Assert.True(matrix.Read(row));
        return [.. Enumerable.Range(0, matrix.Columns).Select(column => Convert.ToByte(Rows.Get(row, column)))];
    }

    private static short[] Noise(int samples)
    {
        var random = new Random(samples);
        return [.. Enumerable.Range(0, 2 * samples).Select(_ => (short)random.Next(-3000, 3000))];
    }

    private static byte[] WavHeaderWithoutALength()
    {
        using var header = new MemoryStream();
        WavHeader.Write(header, SampleRate, samples: 0);
        return header.ToArray();
    }

    private static void AssertNextSamples(short[] expected, IqFile recording)
    {
        float[] i = new float[expected.Length / 2];
        float[] q = new float[i.Length];
        Assert.Equal(i.Length, recording.Read(i, q));
        IEnumerable<float> interleaved = i.Zip(q).SelectMany(sample => new[] { sample.First, sample.Second });
        Assert.Equal(expected, interleaved.Select(value => (short)(value * 32_768)));
    }
}
