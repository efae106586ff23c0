using System.Numerics;
using System.Runtime.InteropServices;
using OnboardDecoder.Gateware;
using OnboardDecoder.Signals;
using OnboardDecoder.Study;
using Xunit.Abstractions;

namespace OnboardDecoder.Tests;

/// <summary>
/// The recordings of SX126x transmitters that the authors of jumanamirza/LR-FHSS-receiver published. They are for
/// research only, and so are not in this repository. Each holds one frame, and those numbered up to 500 are DR8.
/// </summary>
public sealed class RealTransmitterTests(ITestOutputHelper log)
{
    private const int SampleRate = 500_000;

    private static readonly string Folder = Environment.GetEnvironmentVariable("OBDEC_REAL_RECORDINGS");

    [SkippableFact]
    public void AtLeast199Of200AreRecoveredAndNoneIsWrong()
    {
        using var work = new Workspace();
        List<string> payloads = [];
        foreach (int number in Numbers())
        {
            string options = $"--samples cs16 --sample-rate {SampleRate} --data-rate DR8,DR9";
            string[] rows = work.Run($"recover - {options}", BytesOf(number)).Succeeds().Lines[1..];
            Assert.InRange(rows.Length, 0, 1);
            foreach (string[] row in rows.Select(row => row.Split(',')))
            {
                Assert.Equal(number <= 500 ? "DR8" : "DR9", row[10]);
                payloads.Add(row[2]);
            }
        }

        log.WriteLine($"{payloads.Count} payloads.");
        Assert.InRange(payloads.Count, 199, 200);

        // No list of the payloads is published. But all are 7-bit text, and nearly every text was sent at several
        // lengths, so they check each other.
        Assert.All(payloads, payload => Assert.Matches("^([0-7].){8,16}$", payload));
        Assert.InRange(payloads.CountBy(payload => payload[..4]).Count(text => text.Value == 1), 0, 6);
        foreach (IGrouping<string, string> text in payloads.GroupBy(payload => payload[..4]))
        {
            string longest = text.MaxBy(payload => payload.Length);
            Assert.All(text, payload => Assert.StartsWith(payload, longest));
        }
    }

    [SkippableFact]
    public void AddedTogetherInOneCrowdedChannelTheyNeedCancellation()
    {
        Mixture crowd = Crowd(Numbers(), seconds: 2.8);
        int Recovered(Reception reception) => Scene.Recover(crowd.Rewound(), reception).Count;

        int[] counts = [.. Enum.GetValues<Reception>().Select(Recovered)];
        log.WriteLine($"Headers only, also headerless, and with cancellation: {string.Join(", ", counts)}.");
        Assert.InRange(counts[0], 0, 170);
        Assert.InRange(counts[^1], 190, 200);
    }

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheFirmwareFindsThemInACrowdFromTheirFlags(bool onGateware)
    {
        Score score = ScoreOfFlags(Crowd(Numbers(), seconds: 23), onGateware);
        Assert.InRange(score.F1, 0.92, 1);
    }

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheFirmwareFindsThemOnTheDeskDespiteTheirSpurs(bool onGateware)
    {
        Score score = ScoreOfFlags(OneAfterAnother([.. Numbers().Where((_, index) => index % 8 == 0)]), onGateware);
        Assert.InRange(score.F1, 0.95, 1);
    }

    /// <summary>The recordings come with no list of frames, but each has a header that names it.</summary>
    private Score ScoreOfFlags(Mixture air, bool onGateware)
    {
        string missing = onGateware ? GatewareTool.WhatIsMissing(GatewareTool.ForSimulation) : null;
        Skip.If(missing != null, missing);

        IEnumerable<Frame> sent = Scene
            .Recover(air.Rewound())
            .Select(frame => new Frame(
                (long)Math.Round(frame.Seconds / Units.SlotSeconds),
                frame.Place.Sequence,
                (int)Math.Round(frame.Place.Hertz / Units.ColumnHertz),
                frame.Fragments
            ));
        Score score = Score.Of(FlagStudy.FramesIn(air.Rewound(), maxDrift: 0, onGateware), sent, slack: 1);
        log.WriteLine($"On the gateware: {onGateware}. {score}");
        return score;
    }

    /// <summary>Each recording at 70 dB. Its own noise adds to the receiver's while it lasts.</summary>
    private static Mixture OneAfterAnother(int[] numbers)
    {
        const int SamplesEach = 19 * SampleRate / 10;
        var random = new Random(1);
        var desk = new Mixture(SampleRate, (numbers.Length + 1) * SamplesEach);
        foreach ((int index, int number) in numbers.Index())
        {
            short[] values = ValuesOf(number);
            double gain = 0.3 / Math.Sqrt(2 * values.Average(value => (double)value * value));
            int first = index * SamplesEach + SampleRate / 2 + random.Next(SampleRate / 10);
            for (int sample = 0; sample < values.Length / 2; sample++)
                desk.Add(first + sample, gain * new Complex(values[2 * sample], values[2 * sample + 1]));
        }

        AddNoise(desk, 0.0074, random);
        return desk;
    }

    private static void AddNoise(Mixture air, double span, Random random)
    {
        for (int sample = 0; sample < air.I.Length; sample++)
            air.Add(sample, span * new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5));
    }

    private static short[] ValuesOf(int number) => [.. MemoryMarshal.Cast<byte, short>(BytesOf(number))];

    private static int[] Numbers()
    {
        Skip.If(Folder == null, "Set OBDEC_REAL_RECORDINGS to the folder pkttrace. See docs/recovery.md.");
        IEnumerable<string> names = Directory.GetFiles(Folder).Select(Path.GetFileName);
        int[] numbers = [.. names.Where(name => name.All(char.IsAsciiDigit)).Select(int.Parse).Order()];
        Assert.Equal(200, numbers.Length);
        return numbers;
    }

    private static byte[] BytesOf(int number) => File.ReadAllBytes(Path.Combine(Folder, $"{number}"));

    /// <summary>
    /// Gives each recording a start, a frequency within 4 kHz and a gain within 10 dB, and adds noise.
    /// </summary>
    private static Mixture Crowd(int[] numbers, double seconds)
    {
        var random = new Random(1);
        var crowd = new Mixture(SampleRate, (int)(seconds * SampleRate));
        foreach (int number in numbers)
        {
            short[] values = ValuesOf(number);
            int first = random.Next(crowd.I.Length - values.Length / 2);
            Complex gain = 1e-5 * Math.Pow(10, random.NextDouble() / 2);
            Complex step = Vectors.Turn((8000 * random.NextDouble() - 4000) / SampleRate);
            for (int sample = 0; sample < values.Length / 2; sample++)
            {
                crowd.Add(first + sample, gain * new Complex(values[2 * sample], values[2 * sample + 1]));
                gain *= step;
            }
        }

        // The weakest frames then stand about 15 dB above the noise in a column.
        AddNoise(crowd, 0.21, random);
        return crowd;
    }
}
