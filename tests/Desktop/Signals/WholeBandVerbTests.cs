using System.Text.Json;
using System.Text.RegularExpressions;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Tests;

/// <summary>What recover prints of transmitters that it was told little or nothing about.</summary>
public sealed class WholeBandVerbTests : IDisposable
{
    private const string Simulate = "simulate @. --slots 51 --frames 1 --snr 22 --iq wav";
    private const string Recover = "recover @recording.wav";

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Fact]
    public void RowsAndSummaryNameAChannelThatTheBoardCannotHear()
    {
        _work.Run($"{Simulate} --width 86 --sync-word 1ACFFC1D --sample-rate 250000 --channel-offset 40000").Succeeds();
        Assert.Contains("needs --sync-word", _work.Run(Recover).Succeeds().Messages);

        Outcome outcome = _work.Run($"{Recover} --sync-word 0x1acffc1d --frequency 868e6 --plot @s.png").Succeeds();

        Assert.EndsWith(",header,width_khz,grid_khz,hopping,sync_word,centre_hz", outcome.Lines[0]);
        string[] row = Assert.Single(outcome.Lines[1..]).Split(',');
        Assert.Equal(["86", "3.9", "true", "1ACFFC1D"], row[^5..^1]);
        Assert.InRange(long.Parse(row[^1]), 868_037_000, 868_046_000);
        Assert.Contains("the board cannot hear it", outcome.Messages);
        _work.AssertIsPicture("s.png");
    }

    [Fact]
    public void TheOptionsInTheSummaryHearTheChannel()
    {
        _work.Run($"{Simulate} --data-rate DR9 --sample-rate 300000 --channel-offset 60000").Succeeds();
        string summary = _work.Run(Recover).Succeeds().Messages;
        string OptionsFor(string use) => Regex.Match(summary, $@"For {use}: ([^\r\n]*)").Groups[1].Value;

        _work.Run($"flags @recording.wav {OptionsFor("flags")} --output @flags.csv").Succeeds();

        Assert.Single(_work.Run($"decode @flags.csv {OptionsFor("hil, on those flags")}").Succeeds().Frames);
        Assert.Equal(2, _work.Run($"{Recover} {OptionsFor("a headerless search with recover")}").Lines.Length);
    }

    [Fact]
    public void RxpkGivesTheFramesOwnWidthAndTheNamedFrequency()
    {
        _work.Run($"{Simulate} --width 39 --sample-rate 125000 --channel-offset 30000").Succeeds();
        _work.Run($"{Recover} --format rxpk").IsRefused("Give --frequency");

        string line = Assert.Single(_work.Run($"{Recover} --format rxpk --frequency 868.1e6").Succeeds().Lines);

        JsonElement packet = JsonDocument.Parse(line).RootElement.GetProperty("rxpk")[0];
        Assert.Equal(["M0CW39", "868.1"], new[] { "datr", "freq" }.Select(name => packet.GetProperty(name).ToString()));
    }

    [Theory]
    [InlineData(35_000)]
    [InlineData(-175_000)]
    public void SignalsOutsideANamedChannelAreLocated(int hertz)
    {
        _work.Run($"{Simulate} --data-rate DR8 --sample-rate 500000 --channel-offset {hertz}").Succeeds();

        Outcome outcome = _work.Run($"{Recover} --data-rate DR8").Succeeds();

        Assert.Single(outcome.Lines);
        string distance = Regex.Match(outcome.Messages, @"centred (-?\d+) Hz from its centre").Groups[1].Value;
        Assert.InRange(int.Parse(distance) - hertz, -3000, 6000);
    }

    [Fact]
    public void APipeGetsTheRangeOfTheBurstsOutsideItsChannel()
    {
        _work.Run($"{Simulate} --data-rate DR8 --sample-rate 500000 --channel-offset 175000").Succeeds();
        byte[] recording = File.ReadAllBytes(_work["recording.wav"]);

        Outcome outcome = _work.Run("recover - --samples wav --data-rate DR8", recording).Succeeds();

        Assert.Matches(@"bursts outside the channel, 1\d{5} to 2\d{5} Hz", outcome.Messages);
    }

    [Theory]
    [InlineData("--code-rate 1/3")]
    [InlineData("--code-rate any --no-headers")]
    public void AWiderHeaderlessSearchKeepsATwoByteFrame(string options)
    {
        _work.Run($"{Simulate} --data-rate DR8 --payload-bytes 2 --sync-word 12AD101B").Succeeds();

        Assert.Equal(2, _work.Run($"{Recover} --data-rate DR8,DR9 {options}").Succeeds().Lines.Length);
    }

    [Fact]
    public void ARisingFrameDecodesInANamedChannel()
    {
        var scene = new Scene(25, [new Transmission(DataRate.DR8, 8, 11, 2, Drift: 250, 1, Scene.Payload(24))]);

        RecoveredFrame frame = Assert.Single(scene.AssertAllRight(scene.Recover()));

        Assert.Equal(250, frame.Place.Drift, 5.0);
    }

    [Theory]
    [InlineData("--frames @frames.csv", "--frames needs --data-rate")]
    [InlineData("--sync-word 12AD", "takes 8 hexadecimal digits")]
    public void WhatCannotWorkIsRefused(string options, string message) =>
        _work.Run($"{Recover} {options}").IsRefused(message);
}
