using System.Text.Json;

namespace OnboardDecoder.Tests;

/// <summary>Code rates, headers and lengths, as simulate sends them and recover reports them.</summary>
public sealed class FormatVerbTests : IDisposable
{
    private const string Simulate = "simulate @. --data-rate DR8 --slots 55 --iq wav";
    private const string Recover = "recover @recording.wav --data-rate DR8";

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Fact]
    public void HeadersNeedNoOptionAndEachRowNamesItsFormat()
    {
        _work.Run($"{Simulate} --frames 16 --code-rate any --headers 1-4 --payload-bytes 1-189 --real-hops").Succeeds();
        string[] sent = File.ReadAllLines(_work["payloads.csv"]);
        Outcome outcome = _work.Run($"{Recover} --plot @s.png").Succeeds();

        Assert.Equal(["1/2", "1/3", "2/3", "5/6"], Column(sent, "code_rate").Distinct().Order());
        Assert.Equal(["", "DR8", "DR9"], Column(sent, "data_rate").Distinct().Order());
        Assert.Equal(["1", "2", "3", "4"], Column(sent, "headers").Distinct().Order());
        foreach (string name in new[] { "sequence", "payload", "data_rate", "code_rate" })
            Assert.Equal(Column(sent, name), Column(outcome.Lines, name));
        Assert.All(Column(outcome.Lines, "header"), header => Assert.Equal("true", header));
        Assert.Contains("16 with a header, and 0 without.", outcome.Messages);
    }

    [Theory]
    [InlineData("--code-rate any", 6)]
    [InlineData("--code-rate 5/6,1/2", 6)]
    [InlineData("--code-rate 1/3,4/6", 0)]
    public void WithoutHeadersOnlyTheListedCodeRatesAreTried(string option, int payloads)
    {
        _work.Run($"{Simulate} --frames 6 --code-rate 1/2,5/6 --payload-bytes 30-60 --no-headers").Succeeds();
        Outcome outcome = _work.Run($"{Recover} --no-headers {option}").Succeeds();

        Assert.Equal(Enumerable.Repeat("false", payloads), Column(outcome.Lines, "header"));
        Assert.Contains($"0 with a header, and {payloads} without.", outcome.Messages);
        Assert.Equal(payloads == 0, outcome.Messages.Contains("try --code-rate any"));
    }

    [Fact]
    public void HeadersWithoutPayloadsSayThatTheRecordingMayBeCut()
    {
        _work.Run("simulate @. --data-rate DR9 --slots 51 --frames 1 --payload-bytes 140 --iq cu8").Succeeds();
        byte[] start = File.ReadAllBytes(_work["recording.cu8"])[..1_000_000];
        Outcome outcome = _work.Run("recover - --samples cu8 --sample-rate 250000 --data-rate DR9", start).Succeeds();

        Assert.Single(outcome.Lines);
        Assert.Contains("Headers decoded, but no payload did. The recording may end too soon", outcome.Messages);
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(0, false)]
    public void OneShortFrameThatDoesNotDecodeIsEnoughForAHint(int frames, bool hasHint)
    {
        _work.Run($"{Simulate} --frames {frames} --payload-bytes 8 --no-headers").Succeeds();
        Assert.Equal(hasHint, _work.Run($"{Recover} --swap-iq").Succeeds().Messages.Contains("try --swap-iq"));
    }

    /// <summary>
    /// The limits are those of the types into which ChirpStack and The Things Stack parse each field.
    /// </summary>
    [Fact]
    public void EveryRxpkFieldFitsTheNetworkServersParsers()
    {
        _work.Run($"{Simulate} --frames 16 --code-rate any").Succeeds();
        string[] lines = _work.Run($"{Recover} --format rxpk --frequency 868.3e6").Succeeds().Lines;
        JsonElement[] packets = [.. lines.Select(line => JsonDocument.Parse(line).RootElement.GetProperty("rxpk")[0])];

        IEnumerable<string> codeRates = packets.Select(packet => packet.GetProperty("codr").GetString());
        Assert.Equal(["1/3", "4/6", "4/8", "5/6"], codeRates.Distinct().Order());
        Assert.All(packets, packet =>
        {
            Assert.InRange(packet.GetProperty("tmst").GetUInt32(), 1_000_000u, 5_700_000u);
            Assert.Equal((0, 0), (packet.GetProperty("chan").GetByte(), packet.GetProperty("rfch").GetByte()));
            Assert.Equal(1, packet.GetProperty("stat").GetSByte());
            Assert.Equal(868_300_000u, (uint)(packet.GetProperty("freq").GetDouble() * 1_000_000));
            Assert.Equal("LR-FHSS", packet.GetProperty("modu").GetString());
            Assert.Equal("M0CW137", packet.GetProperty("datr").GetString());
            Assert.Equal(8, packet.GetProperty("hpw").GetByte());
            Assert.InRange(packet.GetProperty("lsnr").GetDouble(), 14, 22);
            Assert.Equal(
                packet.GetProperty("size").GetUInt16(),
                packet.GetProperty("data").GetBytesFromBase64().Length
            );
        });
    }

    [Theory]
    [InlineData($"{Recover} --code-rate 3/4", "--code-rate takes any, or a list from 1/3, 1/2, 2/3, 5/6")]
    [InlineData($"{Recover} --code-rate ,", "--code-rate takes any")]
    [InlineData($"{Simulate} --headers 5", "--headers takes a number or a range within 1-4")]
    [InlineData($"{Simulate} --payload-bytes 9-3", "within 1-189")]
    [InlineData($"{Simulate} --payload-bytes 66", "3 headers, a radio sends at most 65 bytes, not 66")]
    [InlineData($"{Simulate} --payload-bytes 8 --max-payload 20", "does not go with --payload-bytes")]
    [InlineData("simulate @. --data-rate DR8 --real-hops", "goes with --iq")]
    [InlineData("simulate @. --code-rate any", "is for real air")]
    public void AFormatThatNoRadioHasIsRefused(string commandLine, string message)
    {
        _work.Run(commandLine).IsRefused(message);
        Assert.Empty(_work.Files);
    }

    private static IEnumerable<string> Column(string[] lines, string name)
    {
        int column = Array.IndexOf(lines[0].Split(','), name);
        return lines.Skip(1).Select(line => line.Split(',')[column]);
    }
}
