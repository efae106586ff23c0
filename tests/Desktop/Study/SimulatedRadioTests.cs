using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Tests;

/// <summary>The widths, grids, sync words and channels that simulate sends beyond LoRaWAN's.</summary>
public sealed class SimulatedRadioTests : IDisposable
{
    private const string Simulate = "simulate @. --slots 45 --iq cf32";

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    /// <summary>Reads the last header with a plain frequency discriminator, and not with the receiver.</summary>
    [Theory]
    [InlineData("--width 39 --channel-offset -20000 --max-rise 600", 39, 8, true, 100_000)]
    [InlineData("--width 86 --hopping off", 86, 8, false, 100_000)]
    [InlineData("--width 723 --grid 25.4 --max-drift 600", 723, 52, true, 750_000)]
    public void AHeaderLiesWherePayloadsCsvSaysAndHoldsTheSyncWord(
        string options,
        int kilohertz,
        int grids,
        bool isHopping,
        int sampleRate
    )
    {
        _work
            .Run($"{Simulate} --frames 1 --snr 80 --sync-word 0xCAFEF00D --sample-rate {sampleRate} {options}")
            .Succeeds();
        double Sent(string name) => double.Parse(Column(name).Single(), CultureInfo.InvariantCulture);
        Complex[] samples = ReadRecording();
        double hopHertz = Layout.OfKilohertz(kilohertz, grids, isHopping).HopHertz((int)Sent("sequence"), hop: -1);

        uint syncWord = 0;
        for (int bit = 0; bit < 32; bit++)
        {
            double seconds = (Hop.FirstBit(-1) + HeaderCode.SyncWordAt + bit + 0.5) / Units.BitsPerSecond;
            double carrier = Sent("channel_offset") + hopHertz + Sent("shift") + Sent("drift") * seconds;
            double swing = HertzAt(samples, sampleRate, Sent("time") + seconds) - carrier;
            Assert.InRange(Math.Abs(swing), 100, 145);
            syncWord = syncWord << 1 | (swing > 0 ? 1u : 0);
        }

        Assert.Equal(0xCAFEF00D, syncWord);
    }

    [Fact]
    public void FramesDrawEverySettingAndTheMatrixHoldsOnlyItsOwnChannel()
    {
        const string Settings = "--width 39,137 --hopping any --sync-word 2c0f7995,12AD101B --channel-offset -5e3,9e3";
        Outcome outcome = _work.Run($"{Simulate} --frames 40 {Settings} --max-drift 300 --max-rise 300").Succeeds();

        Assert.Equal(["137", "39"], Column("width_khz").Distinct().Order());
        Assert.Equal(["false", "true"], Column("hopping").Distinct().Order());
        Assert.Equal(["12AD101B", "2C0F7995"], Column("sync_word").Distinct().Order());
        Assert.Equal(["-5000", "9000"], Column("channel_offset").Distinct().Order());
        Assert.InRange(Column("drift").Count(drift => drift.StartsWith('-')), 10, 30);

        int inMatrix = Column("data_rate").Zip(Column("channel_offset")).Count(frame => frame is ("DR8", "-5000"));
        Assert.InRange(inMatrix, 1, 12);
        Assert.Equal(inMatrix, Column("sequence", "truth.csv").Count());
        Assert.Contains($"leave out the {40 - inMatrix} that have another width", outcome.Messages);
    }

    [Theory]
    [InlineData($"{Simulate} --width 125", "--width takes any, or a list from 39, 86,")]
    [InlineData($"{Simulate} --width 387,723 --grid 25.4", "No radio sends a width of 387 kHz on the grid of 25.4")]
    [InlineData($"{Simulate} --width 39 --sync-word 12AD10", "--sync-word takes 8 hexadecimal digits")]
    [InlineData($"{Simulate} --width 39 --channel-offset 60,000", "--channel-offset takes a number")]
    [InlineData($"{Simulate} --width 39 --channel-offset 0,1e5 --sample-rate 2e5", "They need 239,063 samples")]
    [InlineData($"{Simulate} --width 39 --list-headerless", "is for LoRaWAN's frames in one channel")]
    [InlineData($"{Simulate} --width 39 --altitude 550 --max-rise 10", "does not go with --altitude")]
    [InlineData("simulate @. --width 39", "--width goes with --iq")]
    public void WhatCannotBeSentIsRefused(string commandLine, string message)
    {
        _work.Run(commandLine).IsRefused(message);
        Assert.Empty(_work.Files);
    }

    /// <summary>The mean frequency over a quarter of a bit.</summary>
    private static double HertzAt(Complex[] samples, int sampleRate, double seconds)
    {
        int count = (int)(sampleRate / Units.BitsPerSecond / 4);
        int first = (int)(seconds * sampleRate) - count / 2;
        double radians = Enumerable.Range(first, count).Average(at => (samples[at + 1] / samples[at]).Phase);
        return radians / Math.Tau * sampleRate;
    }

    private Complex[] ReadRecording()
    {
        Vector2[] pairs = MemoryMarshal.Cast<byte, Vector2>(File.ReadAllBytes(_work["recording.cf32"])).ToArray();
        return Array.ConvertAll(pairs, pair => new Complex(pair.X, pair.Y));
    }

    private IEnumerable<string> Column(string name, string file = "payloads.csv")
    {
        string[][] rows = [.. File.ReadLines(_work[file]).Select(line => line.Split(','))];
        int column = Array.IndexOf(rows[0], name);
        return rows.Skip(1).Select(row => row[column]);
    }
}
