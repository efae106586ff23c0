using System.IO.Compression;
using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace OnboardDecoder.Tests;

/// <summary>What is read from a recording's name, header and samples, and what is said about it.</summary>
public sealed class IqFileTests : IDisposable
{
    private const int Samples = 40_000;
    private const int SampleRate = 250_000;
    private const string GqrxName = "gqrx_20260101_120000_868100000_250000_fc.raw";

    private readonly Workspace _work = new();
    private readonly List<string> _notes = [];

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData(GqrxName, null)]
    [InlineData(GqrxName + ".gz", null)]
    [InlineData(GqrxName, "latest")]
    [InlineData(GqrxName + ".gz", "latest.raw")]
    public void GqrxsNameGivesTheTypeAndTheRateAlsoGzippedOrThroughALink(string name, string? link)
    {
        Save(name, Encode(Noise(), IqFormat.Cf32));
        if (link != null)
            File.CreateSymbolicLink(_work[link], name);

        using IqFile file = Open(link ?? name, sampleRate: null);

        Assert.Equal(SampleRate, file.SampleRate);
        Assert.Equal(Noise(), ReadAll(file));
        Assert.Collection(_notes, note => Assert.Contains("cf32", note), note => Assert.Contains("250,000", note));
    }

    [Fact]
    public void OptionsOverrideTheName()
    {
        Save(GqrxName, Encode(Noise(), IqFormat.Cs16));

        using IqFile file = Open(GqrxName, IqFormat.Cs16, sampleRate: 300_000);

        Assert.Equal(300_000, file.SampleRate);
        Assert.Equal(Noise(), ReadAll(file));
        Assert.Empty(_notes);
    }

    [Theory]
    [InlineData("r.sigmf-meta")]
    [InlineData("r.sigmf-data.gz")]
    [InlineData("latest")]
    public void SigmfIsFoundGzippedAndThroughALink(string name)
    {
        File.WriteAllText(_work["r.sigmf-meta"], """{"global": {"core:datatype": "ci16_le"}}""");
        Save("r.sigmf-data.gz", Encode(Noise(), IqFormat.Cs16));
        File.CreateSymbolicLink(_work["latest"], "r.sigmf-meta");

        using IqFile file = Open(name);

        Assert.Equal(Noise(), ReadAll(file));
    }

    [Theory]
    [InlineData("r.sdriq", 16, 1_767_268_800)]
    [InlineData("r.sdriq.gz", 24, 1_767_268_800_000)]
    [InlineData("unnamed", 24, 1_767_268_800_000)]
    public void SdriqGivesItsSamplesRateTuningAndStart(string name, int bits, long stamp)
    {
        int[] wide = [.. Noise().Select(value => (int)(value * (1 << 23)))];
        byte[] samples = bits == 16 ? Encode(Noise(), IqFormat.Cs16) : MemoryMarshal.AsBytes<int>(wide).ToArray();
        Save(name, [.. Sdriq(bits, stamp), .. samples]);

        using IqFile file = Open(name, sampleRate: null);

        Assert.Equal(SampleRate, file.SampleRate);
        Assert.Equal(5_800_000_000, file.CentreHertz);
        Assert.Equal(new DateTimeOffset(2026, 1, 1, 12, 0, 0, TimeSpan.Zero), file.Start);
        Assert.Equal(Noise(), ReadAll(file));
    }

    [Fact]
    public void ABadSdriqHeaderIsRefused()
    {
        byte[] flipped = Sdriq(bits: 16, stamp: 0);
        flipped[5] ^= 1;
        Save("flipped.sdriq", flipped);
        Save("short.sdriq", Sdriq(bits: 16, stamp: 0)[..20]);
        Save("narrow.sdriq", Sdriq(bits: 12, stamp: 0));

        Assert.Contains("fails its CRC", Refusal("flipped.sdriq"));
        Assert.Contains("cut short", Refusal("short.sdriq"));
        Assert.Contains("12 bits", Refusal("narrow.sdriq"));
    }

    [Theory]
    [InlineData("r.cu8", IqFormat.Cu8, 1)]
    [InlineData("r.cs16.gz", IqFormat.Cs16, 3)]
    [InlineData("r.cf32", IqFormat.Cf32, 4)]
    [InlineData("r.wav", IqFormat.Wav, 1)]
    [InlineData("r.sdriq", IqFormat.Sdriq, 2)]
    public void ARecordingThatEndsInsideASampleIsReadWithAWarning(string name, IqFormat format, int missingBytes)
    {
        using var header = new MemoryStream();
        if (format == IqFormat.Wav)
            WavHeader.Write(header, SampleRate, Samples);
        if (format == IqFormat.Sdriq)
            SdriqHeader.Write(header, SampleRate);
        Save(name, [.. header.ToArray(), .. Encode(Noise(), format)[..^missingBytes]]);

        using IqFile file = Open(name);

        Assert.Equal(2 * (Samples - 1), ReadAll(file).Length);
        Assert.Contains("ends inside a sample", Assert.Single(_notes));
    }

    [Theory]
    [InlineData(float.NaN, 0, 1)]
    [InlineData(float.PositiveInfinity, 100, 1)]
    [InlineData(float.NegativeInfinity, 30_000, 2)]
    [InlineData(1e30f, 7, 1)]
    [InlineData(float.NaN, 0, 15_000)]
    public void DamagedFloatsAreSilencedWithAWarning(float damage, int first, int count)
    {
        float[] values = Noise();
        values.AsSpan(2 * first, 2 * count).Fill(damage);
        Save("r.cf32", Encode(values, IqFormat.Cf32));
        values.AsSpan(2 * first, 2 * count).Clear();

        using IqFile file = Open("r.cf32");

        Assert.Equal(values, ReadAll(file));
        Assert.Contains($"sample {first:N0} is not a number", _notes[0]);
        Assert.Equal(count > 1, _notes[^1].Contains($"{count:N0} of its 40,000"));
    }

    [Theory]
    [InlineData(IqFormat.Cu8, 1)]
    [InlineData(IqFormat.Cs8, 1)]
    [InlineData(IqFormat.Cs16, 1)]
    [InlineData(IqFormat.Cs16, 0.01f)]
    public void IntegersAreNeverReadAsFloats(IqFormat format, float gain)
    {
        Save(GqrxName, Encode([.. Noise().Select(value => gain * value)], format));

        Assert.Contains("labelled cf32", Refusal(GqrxName));
        Assert.Contains("not of floats", Refusal(GqrxName, IqFormat.Cf32));
    }

    [Fact]
    public void NothingButNansIsRefused()
    {
        Save("r.cf32", Encode([.. Noise().Select(_ => float.NaN)], IqFormat.Cf32));

        Assert.Contains("not of floats", Refusal("r.cf32"));
    }

    [Fact]
    public void ATypeThatFitsNeitherTheSamplesNorTheLengthIsRefusedThoughTheUserNamesIt()
    {
        Save("r.bin", Encode(Noise(), IqFormat.Cu8)[..^2]);

        Assert.Contains("length does not fit", Refusal("r.bin", IqFormat.Cs16));
    }

    /// <summary>I and Q in turn, with values that 16 bits hold exactly.</summary>
    private static float[] Noise()
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, 2 * Samples).Select(_ => random.Next(-3000, 3000) / 32_768f)];
    }

    private static byte[] Encode(float[] values, IqFormat format)
    {
        SampleType type = SampleType.Of(format);
        byte[] bytes = new byte[values.Length * type.Bytes];
        float[][] pairs = [.. values.Chunk(2)];
        type.Encode([.. pairs.Select(pair => pair[0])], [.. pairs.Select(pair => pair[1])], bytes);
        return bytes;
    }

    private static byte[] Sdriq(int bits, long stamp)
    {
        byte[] fields =
        [
            .. BitConverter.GetBytes(SampleRate),
            .. BitConverter.GetBytes(5_800_000_000),
            .. BitConverter.GetBytes(stamp),
            .. BitConverter.GetBytes(bits),
            .. new byte[4],
        ];
        return [.. fields, .. Crc32.Hash(fields)];
    }

    private static float[] ReadAll(IqFile file)
    {
        float[] i = new float[Samples + 1];
        float[] q = new float[i.Length];
        int count = file.Read(i, q);
        return [.. i.Zip(q).Take(count).SelectMany(sample => new[] { sample.First, sample.Second })];
    }

    private void Save(string name, byte[] bytes)
    {
        using FileStream file = File.Create(_work[name]);
        bool isZipped = name.EndsWith(".gz", StringComparison.Ordinal);
        using Stream output = isZipped ? new GZipStream(file, CompressionLevel.Fastest) : file;
        output.Write(bytes);
    }

    private IqFile Open(string name, IqFormat? format = null, double? sampleRate = SampleRate) =>
        new(_work[name], standardInput: null, format, sampleRate, _notes.Add);

    private string Refusal(string name, IqFormat? format = null)
    {
        void ReadWhole()
        {
            using IqFile file = Open(name, format);
            ReadAll(file);
        }

        return Assert.Throws<InputException>(ReadWhole).Message;
    }
}
