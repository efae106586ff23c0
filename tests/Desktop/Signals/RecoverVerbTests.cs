using System.Text.Json;

namespace OnboardDecoder.Tests;

public sealed class RecoverVerbTests : IDisposable
{
    private const string Dr8 = "--data-rate DR8 --sample-rate 250000";

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData("cu8", $"recording.cu8 {Dr8}")]
    [InlineData("cs8", $"recording.cs8 {Dr8}")]
    [InlineData("cs16", $"recording.cs16 {Dr8}")]
    [InlineData("cf32", $"recording.cf32 {Dr8}")]
    [InlineData("wav", "recording.wav --data-rate DR8")]
    [InlineData("sigmf", "recording.sigmf-meta --data-rate DR8")]
    [InlineData(
        "sigmf --no-headers --sample-rate 300000 --channel-offset 60000",
        "recording.sigmf-data --data-rate DR8 --no-headers --channel-offset 60000"
    )]
    public void EveryFormGivesThePayloadsThatWereSent(string simulate, string recover)
    {
        Simulate(simulate);
        AssertRecovers(_work.Run($"recover @{recover}"));
    }

    [Fact]
    public void SwappedSamplesOnStandardInput()
    {
        Simulate("cu8");
        byte[] swapped = [.. File.ReadAllBytes(_work["recording.cu8"]).Chunk(2).SelectMany(pair => pair.Reverse())];
        AssertRecovers(_work.Run($"recover - {Dr8} --samples cu8 --swap-iq --plot @s.png", swapped));
        _work.AssertIsPicture("s.png");
        Assert.Single(_work.Run($"recover - {Dr8} --samples cu8", swapped).Succeeds().Lines);
    }

    [Fact]
    public void FlagsFeedDecode()
    {
        Simulate("cs16");
        _work.Run($"flags @recording.cs16 {Dr8} --max-offset 1950 --output @m.csv").Succeeds();
        _work.Run("decode @m.csv --data-rate DR8 --output @f.csv").Succeeds();
        Assert.StartsWith("3,0,0,", _work.Run("score @f.csv @truth.csv --slack 1").Lines[1]);
    }

    [Fact]
    public void RxpkTakesTheFrequencyAndTheTimeFromSigmf()
    {
        Simulate("sigmf --channel-offset 20000");
        _work.Run("recover @recording.sigmf-meta --data-rate DR8 --format rxpk").IsRefused("Give --frequency");
        File.WriteAllText(
            _work["recording.sigmf-meta"],
            File.ReadAllText(_work["recording.sigmf-meta"])
                .Replace(
                    "\"core:sample_start\": 0",
                    "\"core:sample_start\": 0, \"core:frequency\": 868080000, "
                        + "\"core:datetime\": \"2026-03-01T10:00:00Z\""
                ),
            System.Text.Encoding.Unicode
        );
        JsonElement[] packets =
        [
            .. _work
                .Run("recover @recording.sigmf-meta --data-rate DR8 --format rxpk --frequency 868.1e6")
                .Succeeds()
                .Lines.Select(line => JsonDocument.Parse(line).RootElement.GetProperty("rxpk")[0]),
        ];
        Assert.Equal(
            Sent().Select(row => row[2]),
            packets.Select(packet => Convert.ToHexStringLower(packet.GetProperty("data").GetBytesFromBase64()))
        );
        Assert.Equal(
            ["868.1", "LR-FHSS", "M0CW137", "1/3", "8"],
            new[] { "freq", "modu", "datr", "codr", "hpw" }.Select(name => packets[0].GetProperty(name).ToString())
        );
        Assert.StartsWith("2026-03-01T10:00:0", packets[0].GetProperty("time").GetString());
    }

    [Theory]
    [InlineData("cu8", "r.cs8", "labelled cs8, but its first samples look like cu8")]
    [InlineData("cu8", "r.cs16", "look like cu8")]
    [InlineData("cu8", "r.cf32", "look like cu8")]
    [InlineData("cs8", "r.cu8", "look like cs8")]
    [InlineData("cs8", "r.cs16", "look like cs8")]
    [InlineData("cs16", "r.cu8", "look like cs16")]
    [InlineData("cs16", "r.cs8", "look like cs16")]
    [InlineData("cf32", "r.cs16", "look like cf32")]
    [InlineData("cf32", "r.cu8", "look like cf32")]
    [InlineData("cu8", "r.wav", "no WAV header")]
    [InlineData("cu8", "r.bin", "Give --samples")]
    [InlineData("cu8", "r.sigmf-data", "r.sigmf-meta: there is no such file")]
    public void AMislabelledRecordingIsRefused(string form, string name, string message)
    {
        Simulate(form);
        File.Move(_work[$"recording.{form}"], _work[name]);
        _work.Run($"recover @{name} {Dr8}").IsRefused(message);
    }

    [Theory]
    [InlineData("wav", -400, "--data-rate DR8", "truncated: its header promises")]
    [InlineData("wav", 30, "--data-rate DR8", "header is damaged or cut short")]
    [InlineData("cu8", 600, Dr8, "less than one slot")]
    [InlineData("wav", 0, "--data-rate DR8 --sample-rate 240000", "says that its sample rate is 250,000")]
    [InlineData("cu8", 0, "--data-rate DR8", "Give --sample-rate")]
    [InlineData("cu8", 0, "--data-rate DR10 --sample-rate 250000", "too low for a DR10 channel")]
    [InlineData("cu8", 0, $"{Dr8} --channel-offset 90000", "It needs 316,719 samples a second")]
    public void ACutRecordingOrAWrongRateIsRefusedAndNothingIsWritten(
        string form,
        int keep,
        string options,
        string message
    )
    {
        Simulate(form);
        byte[] bytes = File.ReadAllBytes(_work[$"recording.{form}"]);
        File.WriteAllBytes(_work[$"r.{form}"], bytes[..(keep > 0 ? keep : bytes.Length + keep)]);
        _work.Run($"flags @r.{form} {options} --output @out.csv").IsRefused($"r.{form}", message);
        _work.Run($"recover @r.{form} {options} --output @out.csv").IsRefused($"r.{form}", message);

        // A pipe that lasts over a second keeps its rows so far, so no output file is asked of this run.
        _work
            .Run($"recover - --samples {form} {options}", File.ReadAllBytes(_work[$"r.{form}"]))
            .IsRefused("standard input", message);
        Assert.DoesNotContain(_work.Files, name => name.StartsWith("out", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("{\n\"global\": {", "line 2: this is not valid JSON")]
    [InlineData("""{"global": {"core:datatype": "rf32_le"}}""", "It must be complex")]
    [InlineData("""{"global": {"core:datatype": "cu8", "core:sample_rate": "fast"}}""", "not of the type")]
    [InlineData("[]", "not of the type")]
    public void BadSigmfMetadataIsRefused(string meta, string message)
    {
        File.WriteAllText(_work["r.sigmf-meta"], meta);
        File.WriteAllBytes(_work["r.sigmf-data"], new byte[8]);
        _work.Run("flags @r.sigmf-meta --data-rate DR8").IsRefused("r.sigmf-meta", message);
    }

    [Fact]
    public void SilenceGivesOnlyTheHeader()
    {
        File.WriteAllBytes(_work["r.cf32"], new byte[2_000_000]);
        Assert.StartsWith(
            "time,sequence,payload,",
            Assert.Single(_work.Run($"recover @r.cf32 {Dr8} --plot @s.png").Succeeds().Lines)
        );
    }

    [Fact]
    public void TheQuickPayloadStudyAcceptsNoGarbage()
    {
        _work.Run("study --topic payloads --quick --output @.").Succeeds();
        Assert.Matches(@"^100000,\d+,0,", File.ReadAllLines(_work["false-accepts.csv"])[1]);
        Assert.All(File.ReadLines(_work["payloads.csv"]).Skip(1), line => Assert.Equal("0", line.Split(',')[6]));
        _work.AssertIsPicture("payloads.png");
    }

    [Theory]
    [InlineData(0.5, 0)]
    [InlineData(2, 2)]
    public void AHeaderIsCleanUnlessAnotherHopComesWithinAColumn(double apart, int clean)
    {
        var frame = new Transmission(DataRate.DR8, 10, 5, 0, 0, 1, new byte[12]);
        Assert.Equal(clean, Study.PayloadStudy.WithCleanHeader([frame, frame with { Offset = apart }]));
    }

    private void Simulate(string form) =>
        _work.Run($"simulate @. --data-rate DR8 --slots 45 --frames 3 --iq {form}").Succeeds();

    private IEnumerable<string[]> Sent() =>
        File.ReadLines(_work["payloads.csv"]).Skip(1).Select(line => line.Split(','));

    private void AssertRecovers(Outcome outcome)
    {
        string[][] rows = [.. outcome.Succeeds().Lines.Skip(1).Select(line => line.Split(','))];
        Assert.Equal(Sent().Select(row => (row[1], row[2])), rows.Select(row => (row[1], row[2])));
        Assert.All(rows, row =>
            Assert.Equal(Convert.ToHexStringLower([.. Convert.FromHexString(row[2][2..10]).Reverse()]), row[8])
        );
    }
}
