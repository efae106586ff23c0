using System.Text.Json;

namespace OnboardDecoder.Tests;

/// <summary>A recording from orbit, with DR8 and DR9 in one channel.</summary>
public sealed class BothRatesTests : IDisposable
{
    private const string Recording = "@recording.wav --data-rate DR8,DR9";

    private readonly Workspace _work = new();

    public BothRatesTests() =>
        _work.Run("simulate @. --data-rate DR8,DR9 --altitude 550 --slots 60 --frames 6 --iq wav").Succeeds();

    public void Dispose() => _work.Dispose();

    [Fact]
    public void RecoverGivesEachPayloadWithItsRate()
    {
        string[] lines = _work.Run($"recover {Recording} --plot @s.png").Succeeds().Lines;

        Assert.Equal(["DR8", "DR9"], Sent("data_rate").Distinct().Order());
        Assert.Equal(Sent("payload"), Column(lines, "payload"));
        Assert.Equal(Sent("data_rate"), Column(lines, "data_rate"));
        _work.AssertIsPicture("s.png");
    }

    [Fact]
    public void WithoutHeadersToTellTheRatesApartBothAreTried()
    {
        _work.Run("simulate @. --data-rate DR8,DR9 --slots 60 --frames 6 --iq wav --no-headers").Succeeds();

        string[] lines = _work.Run($"recover {Recording} --no-headers").Succeeds().Lines;

        Assert.Equal(Sent("payload"), Column(lines, "payload"));
    }

    [Fact]
    public void RxpkGivesEachFrameItsOwnCodeRate()
    {
        string[] lines = _work.Run($"recover {Recording} --format rxpk --frequency 868.1e6").Succeeds().Lines;

        IEnumerable<string> codeRates =
            from line in lines
            select JsonDocument.Parse(line).RootElement.GetProperty("rxpk")[0].GetProperty("codr").GetString();
        Assert.Equal(Sent("data_rate").Select(rate => rate == "DR8"), codeRates.Select(codeRate => codeRate == "1/3"));
    }

    [Fact]
    public void FlagsAreTheSameForThePairAsForEitherRate() =>
        Assert.Equal(
            _work.Run("flags @recording.wav --data-rate DR9").Succeeds().Output,
            _work.Run($"flags {Recording}").Succeeds().Output
        );

    [Fact]
    public void RatesOfDifferentChannelsAreRefused() =>
        _work.Run("recover @recording.wav --data-rate DR9,DR10").IsRefused("the two rates of one channel");

    private static IEnumerable<string> Column(string[] lines, string name)
    {
        int column = Array.IndexOf(lines[0].Split(','), name);
        return lines.Skip(1).Select(line => line.Split(',')[column]);
    }

    private IEnumerable<string> Sent(string name) => Column(File.ReadAllLines(_work["payloads.csv"]), name);
}
