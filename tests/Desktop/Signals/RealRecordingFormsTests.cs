using System.Text;

namespace OnboardDecoder.Tests;

/// <summary>Recordings as receivers and their programs really leave them.</summary>
public sealed class RealRecordingFormsTests : IDisposable
{
    private const string Dr8 = "--data-rate DR8 --sample-rate 250000";
    private const int FileLengthAt = 4;
    private const int DataChunkAt = 36;
    private const int DataLengthAt = 40;

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData(0u)]
    [InlineData(100_002u)]
    [InlineData(0x7FFFF000u)]
    [InlineData(0x80000000u)]
    [InlineData(0xFFFFFFFFu)]
    public void AWavIsReadWholeThoughItsLengthIsStaleOrAPlaceholder(uint length)
    {
        byte[] wav = Simulate("wav");
        BitConverter.GetBytes(length).CopyTo(wav, DataLengthAt);
        BitConverter.GetBytes(length + DataChunkAt).CopyTo(wav, FileLengthAt);
        File.WriteAllBytes(_work["r.wav"], wav);

        AssertRecovers(_work.Run("recover @r.wav --data-rate DR8"));
        AssertRecovers(_work.Run("recover - --data-rate DR8", wav));
    }

    [Theory]
    [InlineData("LIST", false)]
    [InlineData("cue ", true)]
    public void AChunkAfterTheSamplesIsNotTakenForSamples(string name, bool isInFileLength)
    {
        byte[] wav = [.. Simulate("wav"), .. Chunk(name, new byte[6])];
        if (isInFileLength)
            BitConverter.GetBytes(wav.Length - 8).CopyTo(wav, FileLengthAt);

        Outcome outcome = _work.Run("recover - --data-rate DR8", wav);
        AssertRecovers(outcome);
        Assert.DoesNotContain("more follow", outcome.Messages);
    }

    [Fact]
    public void TheTunedFrequencyInAWavPlacesTheChannel()
    {
        byte[] wav = Simulate("wav", "--sample-rate 300000 --channel-offset 60000");
        byte[] auxi = Chunk("auxi", [.. new byte[32], .. BitConverter.GetBytes(868_040_000), .. new byte[32]]);
        byte[] tuned = [.. wav[..DataChunkAt], .. auxi, .. wav[DataChunkAt..]];
        AssertRecovers(_work.Run("recover - --data-rate DR8 --frequency 868.1e6", tuned));
    }

    [Fact]
    public void SigmfMayNameItsDatasetWhichIsThenNeverOverwritten()
    {
        byte[] samples = Simulate("cu8");
        File.WriteAllText(
            _work["r.sigmf-meta"],
            """{"global": {"core:datatype": "cu8", "core:sample_rate": 250000, "core:dataset": "recording.cu8"}}"""
        );

        AssertRecovers(_work.Run("recover @r.sigmf-meta --data-rate DR8"));
        _work.Run("recover @r.sigmf-meta --data-rate DR8 --output @recording.cu8").IsRefused("recording.cu8");
        Assert.Equal(samples, File.ReadAllBytes(_work["recording.cu8"]));
    }

    [Fact]
    public void AClippedRecordingIsReadWithAWarning()
    {
        const int Gain = 16;
        byte[] clipped = [.. Simulate("cu8").Select(value => byte.CreateSaturating((value - 127.5) * Gain + 128))];
        File.WriteAllBytes(_work["r.cu8"], clipped);

        Outcome outcome = _work.Run($"recover @r.cu8 {Dr8}");
        AssertRecovers(outcome);
        Assert.Contains("Lower the receiver's gain", outcome.Messages);
    }

    [Fact]
    public void WildSamplesCostNoPayload()
    {
        byte[] samples = Simulate("cf32");
        for (int place = 0; place < samples.Length; place += 1_000_000)
            BitConverter.GetBytes(1e9f).CopyTo(samples, place);
        AssertRecovers(_work.Run($"recover - --samples cf32 {Dr8}", samples));
    }

    [Fact]
    public void RxpkSpellsTheFastCodeRateAsNetworkServersDo()
    {
        _work.Run("simulate @. --data-rate DR9 --slots 45 --frames 3 --iq wav").Succeeds();
        string[] lines = _work.Run("recover @recording.wav --data-rate DR9 --format rxpk --frequency 868.1e6").Lines;
        Assert.Equal(3, lines.Count(line => line.Contains("\"codr\":\"4/6\"")));
    }

    [Fact]
    public void AMatrixWithEnergyButNoFramesGetsAHintAndABlankOneDoesNot()
    {
        var matrix = new FlagMatrix(50, 280);
        File.WriteAllText(_work["blank.csv"], Workspace.Csv(matrix));
        for (int cell = 0; cell < 4 * matrix.Slots; cell++)
            matrix[cell / 4, 70 * (cell % 4)] = true;
        File.WriteAllText(_work["tones.csv"], Workspace.Csv(matrix));

        Assert.Contains("transposed", _work.Run("decode @tones.csv --data-rate DR8").Succeeds().Messages);
        Assert.DoesNotContain("transposed", _work.Run("decode @blank.csv --data-rate DR8").Succeeds().Messages);
    }

    private static byte[] Chunk(string name, byte[] body) =>
        [.. Encoding.ASCII.GetBytes(name), .. BitConverter.GetBytes(body.Length), .. body];

    private byte[] Simulate(string form, string options = "")
    {
        _work.Run($"simulate @. --data-rate DR8 --slots 45 --frames 3 --iq {form} {options}".Trim()).Succeeds();
        return File.ReadAllBytes(_work[$"recording.{form}"]);
    }

    private void AssertRecovers(Outcome outcome)
    {
        static IEnumerable<string> Payloads(IEnumerable<string> lines) =>
            lines.Skip(1).Select(line => line.Split(',')[2]);

        Assert.Equal(Payloads(File.ReadLines(_work["payloads.csv"])), Payloads(outcome.Succeeds().Lines));
    }
}
