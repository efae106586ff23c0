using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using OnboardDecoder.Bench;

namespace OnboardDecoder.Tests;

/// <summary>.ppk2 and VCD files, in which the marker is high for 20 ms of every 100.</summary>
public sealed class PowerFormatTests : IDisposable
{
    private const string Metadata = """{"metadata":{"samplesPerSecond":1000},"formatVersion":2}""";
    private const string OneWire = "$timescale 1 ms $end $var wire 1 ! D0 $end $enddefinitions $end\n";

    private const string Scopes = """
        $date today $end
        $timescale
            100us
        $end
        $scope module top $end
        $var real 64 % supply $end
        $var wire 4 # bus [7:4] $end
        $scope module a $end $var wire 1 $ busy $end $upscope $end
        $scope module b $end $var reg 1 b1 busy $end $upscope $end
        $upscope $end
        $enddefinitions $end
        $dumpvars x$ bx # 0b1 r3.3 % $end
        #5000
        0$
        b1 #
        #5100 1$ b101 # 1b1
        $comment #9 0$ $end
        #5200 z$ bz # 0b1
        #5200 1b1
        #5300 0$ b1011 # b0 b1
        #6000
        """;

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData(OneWire + "#0 0! #10 1! #30 0! #100", "")]
    [InlineData("META samplerate: 1000\n" + OneWire + "#0\n0!\n#10\n1!\n#30\n0!\n#100\n", "d0")]
    [InlineData(Scopes, "")]
    [InlineData(Scopes, "b.busy")]
    [InlineData(Scopes, "top.bus[6]")]
    public void AVcdFileGivesItsMarker(string text, string marker)
    {
        foreach (Encoding encoding in new[] { Encoding.UTF8, Encoding.Unicode })
        {
            byte[] bytes = [.. encoding.GetPreamble(), .. encoding.GetBytes(text)];
            PowerReport report = new PowerAnalysis(() => Workspace.InMemory(bytes))
            {
                Marker = marker == "" ? null : marker,
            }.Run();
            Assert.Equal(0.1, report.Seconds, 1e-12);
            Assert.Equal(0.2, report.DutyCycle.Value, 1e-9);
        }
    }

    [Theory]
    [InlineData(Scopes, " --marker busy", "2 channels are called")]
    [InlineData(Scopes, " --marker bus[3]", "\"bus[7:4]\"")]
    [InlineData(OneWire + "#5 0!\n#4 1!", "", "line 3: the time goes backwards")]
    [InlineData(OneWire + "#0 0?", "", "no $var has the code")]
    [InlineData(OneWire + "#0 7!", "", "\"7\" is no value")]
    [InlineData("$var wire 1 ! D0 $end $enddefinitions $end #0 0! #1", "", "no $timescale")]
    [InlineData("$timescale 1 ms $end $var wire 1", "", "no $end")]
    public void ABadVcdFileIsRefused(string text, string options, string message)
    {
        File.WriteAllText(_work["t.vcd"], text);
        _work.Run($"power @t.vcd{options}").IsRefused("t.vcd", message);
    }

    [Theory]
    [InlineData("@t.ppk2")]
    [InlineData("-")]
    public void APpk2FileGivesItsCurrentAndPins(string source)
    {
        byte[] session = Session(Samples(20_001), Metadata);
        File.WriteAllBytes(_work["t.ppk2"], session);
        string report = _work.Run($"power {source} --marker D5", session).Succeeds().Output;
        Assert.Contains("PPK2, 20,001 samples over 20 s", report);
        Assert.Matches("marker D5\\s+Mean current +28 mA", report);
        Assert.Matches("Duty cycle +20 %", report);
    }

    [Theory]
    [InlineData("{}", 0, "no samplesPerSecond")]
    [InlineData("""{"metadata":{"samplesPerSecond":0}}""", 0, "no samplesPerSecond")]
    [InlineData("""{"formatVersion":3}""", 0, "version is 3")]
    [InlineData(Metadata, 1, "ends within a sample")]
    public void ABadPpk2FileIsRefused(string metadata, int missingBytes, string message) =>
        _work.Run("power -", Session(Samples(100)[..^missingBytes], metadata)).IsRefused(message);

    [Fact]
    public void ADamagedPpk2FileIsRefused()
    {
        byte[] session = Session(Samples(100), Metadata);
        _work.Run("power -", session[..^30]).IsRefused("damaged or cut short");
        session[200] ^= 1;
        _work.Run("power -", session).IsRefused("damaged or cut short");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void TenTimesTheSamplesAllocateNoMore(bool isVcd)
    {
        long Allocated(int samples)
        {
            string changes = string.Concat(Enumerable.Range(0, samples).Select(tick => $"#{tick} {tick % 2}! "));
            byte[] bytes = isVcd ? Encoding.ASCII.GetBytes(OneWire + changes) : Session(Samples(samples), Metadata);
            var analysis = new PowerAnalysis(() => Workspace.InMemory(bytes)) { Marker = isVcd ? "D0" : "D5" };
            long before = GC.GetAllocatedBytesForCurrentThread();
            Assert.Equal(samples, analysis.Run().Samples);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.InRange(Allocated(200_000), 0, Allocated(20_000) + 100_000);
    }

    /// <summary>20 mA, and 60 mA while D5 is high. The other pins are low.</summary>
    private static byte[] Samples(int count)
    {
        byte[] bytes = new byte[6 * count];
        for (int index = 0; index < count; index++)
        {
            bool isActive = index % 100 is >= 10 and < 30;
            BinaryPrimitives.WriteSingleLittleEndian(bytes.AsSpan(6 * index), isActive ? 60_000 : 20_000);
            BinaryPrimitives.WriteUInt16BigEndian(bytes.AsSpan(6 * index + 4), (ushort)(isActive ? 0x5955 : 0x5555));
        }

        return bytes;
    }

    private static byte[] Session(byte[] samples, string metadata)
    {
        var file = new MemoryStream();
        using (var archive = new ZipArchive(file, ZipArchiveMode.Create))
        {
            using (Stream entry = archive.CreateEntry("session.raw", CompressionLevel.NoCompression).Open())
                entry.Write(samples);
            using (Stream entry = archive.CreateEntry("metadata.json").Open())
                entry.Write(Encoding.UTF8.GetBytes(metadata));
        }

        return file.ToArray();
    }
}
