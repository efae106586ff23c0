#nullable enable
using System.Numerics;
using Xunit.Abstractions;
using static OnboardDecoder.Tests.PlainSpectra;

namespace OnboardDecoder.Tests;

/// <summary>The gateware's radio_front. The output has the figures that the manual gives.</summary>
public class RadioFrontTests(ITestOutputHelper output)
{
    private const double EdgeHertz = 90_000;
    private const double Strong = 0.4;
    private const double SlotSeconds = Units.SlotSeconds;
    private const double Millisecond = 0.001;

    [SkippableTheory]
    [InlineData(32)]
    [InlineData(36)]
    public void ThePassbandIsFlat(int megahertz)
    {
        using var bench = new FrontBench(megahertz);

        double[] gains = [.. Sweep(-EdgeHertz, EdgeHertz, 5_000).Select(hertz => Gain(bench, hertz))];

        output.WriteLine($"The gain is {gains.Min():F2} to {gains.Max():F2} dB.");
        Assert.All(gains, gain => Assert.InRange(gain, -0.8, 0.15));
    }

    [SkippableTheory]
    [InlineData(32)]
    [InlineData(36)]
    public void WhatWouldFoldIntoTheChannelIsRejected(int megahertz)
    {
        // The nearest two bands are swept finely. Nine on each side include the decimator's first, at 2 MHz.
        const int Bands = 9;
        IEnumerable<double> folding =
            from band in Enumerable.Range(-Bands, 2 * Bands + 1)
            where band != 0
            from offset in Sweep(-EdgeHertz, EdgeHertz, Math.Abs(band) == 1 ? 4_000 : 36_000)
            select band * SampleRate + offset;
        using var bench = new FrontBench(megahertz);

        double worst = folding.Max(hertz => Gain(bench, hertz));

        output.WriteLine($"The strongest alias is at {worst:F1} dB.");
        Assert.InRange(worst, double.MinValue, -74);
    }

    [SkippableTheory]
    [InlineData(32)]
    [InlineData(36)]
    public void TheRadiosDcLeavesNoLine(int megahertz)
    {
        using var bench = new FrontBench(megahertz) { Faults = ReceiverFaults.Worst };
        bench.Run(10 * Millisecond);

        double[] columns = ColumnPowers(bench.Listen(SlotSeconds));

        double FromFullScale(double power) => Decibels(power / Math.Pow(ReceiverFaults.FullScale, 2));
        double floor = FromFullScale(Median(columns));
        double strongest = FromFullScale(columns.Max());
        output.WriteLine($"Against full scale, the median column is at {floor:F1} dB and the top at {strongest:F1}.");
        Assert.InRange(floor, -120, -107);
        Assert.InRange(strongest, floor, -104);
    }

    // The lowest channel frequency has the nearest image. The balance has had no time to learn anything.
    [SkippableTheory]
    [InlineData(32, -89_000)]
    [InlineData(36, -89_000)]
    [InlineData(36, 40_100)]
    public void ATransmitterOnTheDeskLeavesNothingElseInTheChannel(int megahertz, double hertz)
    {
        const int SkirtColumns = 8;
        using var bench = new FrontBench(megahertz) { Faults = ReceiverFaults.Worst };
        bench.Run(10 * Millisecond);

        double[] columns = ColumnPowers(bench.Listen(SlotSeconds / 2, hertz, Strong));

        int own = ColumnOf(hertz);
        double elsewhere = columns.Where((_, column) => Math.Abs(column - own) > SkirtColumns).Max();
        double spur = Decibels(elsewhere / columns[own]);
        output.WriteLine($"The strongest other column is at {spur:F1} dB.");
        Assert.InRange(spur, double.MinValue, -85);
    }

    [SkippableFact]
    public void TheBalanceLearnsToRejectTheMirrorBandAndRemembersIt()
    {
        const double ImageHertz = 30_100;
        const double MirrorHertz = -2 * FrontBench.IfHertz - ImageHertz;
        const double Amplitude = 0.1;
        using var bench = new FrontBench(32) { Faults = ReceiverFaults.Worst };

        // This is too brief to teach the balance anything.
        double Image()
        {
            Complex[] samples = bench.Listen(Millisecond, MirrorHertz, Amplitude);
            return Decibels(TonePower(samples, ImageHertz) / Math.Pow(Amplitude, 2));
        }

        bench.Run(10 * Millisecond);
        double untaught = Image();
        bench.Run(4 * SlotSeconds, hertz: -20_300, Amplitude);
        bench.Run(SlotSeconds);
        double taught = Image();

        output.WriteLine($"The image is at {untaught:F1} dB at first, and {taught:F1} dB after four strong slots.");
        Assert.InRange(untaught, -27, -22);
        Assert.InRange(taught, double.MinValue, -50);
    }

    [SkippableTheory]
    [InlineData(32, 32)]
    [InlineData(36, 36)]
    [InlineData(31.9, 32)]
    [InlineData(36.1, 36)]
    [InlineData(0, 0)]
    [InlineData(16, 0)]
    [InlineData(33, 0)]
    [InlineData(38.4, 0)]
    [InlineData(64, 0)]
    public void OnlyTheTwoRatesAreAcceptedAndSamplesAlwaysFlow(double megahertz, int measured)
    {
        const double Seconds = 8 * Millisecond;
        using var bench = new FrontBench(megahertz);
        bench.Run(Millisecond);

        FrontBench.Sample[] samples = bench.Run(Seconds, 10_000, Strong);

        double pace = measured == 0 ? 1 : megahertz / measured;
        Assert.Equal(Seconds * SampleRate * pace, samples.Length, 1.0);
        Assert.All(samples, sample => Assert.Equal(measured, sample.Megahertz));
        Assert.Equal(measured == 0, samples.All(sample => sample.Value == 0));
    }

    [SkippableFact]
    public void TheClockMayStopAndStartAtAnyMomentAndRate()
    {
        const double Hertz = 10_000;
        const int SamplesLostInNoticing = 64;
        const int SamplesInFilter = 2;
        var random = new Random(1);
        using var bench = new FrontBench(0);
        for (int round = 0; round < 20; round++)
        {
            // No sample is passed as sound before the filters have filled. The last zero may share its clock.
            bench.Megahertz = random.Next(2) == 0 ? 32 : 36;
            FrontBench.Sample[] started = bench.Run(Millisecond * (1 + random.NextDouble()), Hertz, Strong);
            FrontBench.Sample[] sound = [.. started.SkipWhile(sample => sample.Megahertz == 0)];
            Assert.InRange(started.Length - sound.Length, 0, 2 * SamplesLostInNoticing);
            Assert.All(sound, sample => Assert.Equal(bench.Megahertz, sample.Megahertz));
            Assert.All(sound.Skip(1), sample => Assert.Equal(Strong, sample.Value.Magnitude, 0.05 * Strong));

            bench.Megahertz = 0;
            FrontBench.Sample[] stopped = bench.Run(Millisecond);
            int expected = (int)(Millisecond * SampleRate);
            Assert.InRange(stopped.Length, expected - SamplesLostInNoticing, expected);
            Assert.All(stopped.Skip(SamplesInFilter), sample => Assert.Equal(default, sample));
        }
    }

    [SkippableTheory]
    [InlineData(32, 0.45, false)]
    [InlineData(32, 0.55, true)]
    [InlineData(36, 0.55, true)]
    [InlineData(32, 100, true)]
    [InlineData(36, 100, true)]
    public void FullScaleSaturatesAndNeverWraps(int megahertz, double amplitude, bool clips)
    {
        const double Hertz = 1_000;
        using var bench = new FrontBench(megahertz);
        bench.Run(Millisecond, Hertz, amplitude);

        FrontBench.Sample[] samples = bench.Run(4 * Millisecond, Hertz, amplitude);

        // A wrap would be a jump across nearly the whole range, where this slow tone takes small steps.
        int largestStep = samples
            .Zip(samples.Skip(1), (one, next) => Math.Max(Math.Abs(next.I - one.I), Math.Abs(next.Q - one.Q)))
            .Max();
        Assert.InRange(largestStep, 1, short.MaxValue / 4);
        Assert.Equal(clips, samples.Any(sample => sample.IsClipped));
        Assert.Equal(clips, samples.Any(sample => sample.I == short.MaxValue));
        Assert.Equal(clips, samples.Any(sample => sample.Q == short.MinValue));
    }

    private static IEnumerable<double> Sweep(double from, double to, double step) =>
        Enumerable.Range(0, (int)((to - from) / step) + 1).Select(index => from + index * step);

    private static double Gain(FrontBench bench, double hertz) =>
        Decibels(TonePower(bench.Listen(Millisecond, hertz, Strong), hertz) / (Strong * Strong));

    private static double Median(double[] values) => values.Order().ElementAt(values.Length / 2);
}
