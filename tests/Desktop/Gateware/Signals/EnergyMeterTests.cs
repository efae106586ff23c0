#nullable enable
using System.Numerics;
using System.Runtime.InteropServices;
using OnboardDecoder.Gateware;
using OnboardDecoder.Signals;
using Xunit.Abstractions;
using static OnboardDecoder.Tests.PlainSpectra;

namespace OnboardDecoder.Tests;

/// <summary>The gateware's energy_meter against the desktop's. The output has the manual's figures.</summary>
public class EnergyMeterTests(ITestOutputHelper output)
{
    private const int SamplesPerSlot = 25_600;
    private const int ClocksPerSampleOfTheRadio = 96;

    // A slot's last window reaches so many samples into the next.
    private const int Overhang = Stride / 2;

    // What the desktop's meter calls an energy of 1 is a power of 2 to the 13th in the gateware.
    private const double LevelOfUnitEnergy = 13 * Level.Doubling;

    private const double LoudTone = 32_000;
    private const double ToneHertz = 30_850;

    private static readonly BenchDesign Design = new("energy_meter", "meter_bench.cpp");

    private static readonly int[] EveryColumn = [.. Enumerable.Range(0, Columns)];

    // The desktop's receiver takes the abrupt start of a strong tone for DC, and so is no reference at 0 Hz.
    private static readonly int[] AwayFromDc = Array.FindAll(EveryColumn, column =>
        Math.Abs(column - ColumnAtZeroHertz) > 1
    );

    // A step is 0.094 dB. At 1 LSB, the transform's own rounding adds a little.
    [SkippableTheory]
    [InlineData(1, 8)]
    [InlineData(16, 2)]
    [InlineData(8000, 2)]
    public void NoiseOfAnyStrengthIsMeasuredTruly(double rms, double toleranceSteps)
    {
        Complex[] samples = Samples(slots: 2, rms, _ => 0);

        Assert.InRange(WorstError(samples, EveryColumn), 0, toleranceSteps);
    }

    [SkippableTheory]
    [InlineData(70, 2)]
    [InlineData(80, 6)]
    public void NoiseIsMeasuredTrulyBesideAFullScaleTone(double decibelsAboveNoise, double toleranceSteps)
    {
        double noisePowerInColumn = LoudTone * LoudTone / Math.Pow(10, decibelsAboveNoise / 10);
        double rms = Math.Sqrt(noisePowerInColumn * SampleRate / Units.ColumnHertz / 2);
        Complex[] samples = Samples(slots: 2, rms, index => LoudTone * Turn(ToneHertz, index));

        Assert.InRange(WorstError(samples, AwayFromDc), 0, toleranceSteps);
    }

    [SkippableTheory]
    [InlineData(0)]
    [InlineData(ColumnAtZeroHertz)]
    [InlineData(Columns - 1)]
    public void AToneIsStrongestInItsOwnColumn(int column)
    {
        double hertz = (column - ColumnAtZeroHertz) * Units.ColumnHertz;

        Cell[] row = Measure(Samples(slots: 1, rms: 1, index => 1000 * Turn(hertz, index))).Single();

        Assert.Equal(column, Array.IndexOf(row, row.MaxBy(level => level.Steps)));
    }

    // The samples stay in the corners of their range, where their magnitude is greatest.
    [SkippableTheory]
    [InlineData(2_000)]
    [InlineData(31_250)]
    [InlineData(-62_500)]
    [InlineData(ToneHertz)]
    public void TheLargestSamplesDoNotWrap(double hertz)
    {
        var overdrive = new Complex(-1e9, -0.9e9);
        Complex[] samples = Samples(slots: 2, rms: 0, index => overdrive * Turn(hertz, index));
        double[] expected = ExpectedLevels(samples)[1];

        Cell[] row = Measure(samples)[1];

        // A wrap anywhere would take from the strong columns, and spread over the empty ones.
        double faintest = expected.Max() - Level.Doubling * Math.Log2(1e7);
        foreach (int column in AwayFromDc)
            Assert.Equal(Math.Max(expected[column], faintest), Math.Max(row[column].Steps + 0.5, faintest), 2.0);
    }

    [SkippableFact]
    public void SilenceGivesLevelZeroWhateverTheMemoriesHeld()
    {
        Cell[] row = Measure(Samples(slots: 1, rms: 0, _ => 0)).Single();

        Assert.All(row, level => Assert.Equal(0, level.Steps));
    }

    [SkippableFact]
    public void ItKeepsUpWithTheRadioAndGivesTheSameLevelsAtAnyPace()
    {
        // The weakest input takes the longest, since its logarithms have the most zeros to pass.
        const int ClocksToSpare = 20;
        Complex[] samples = Samples(slots: 2, rms: 0.5, _ => 0);

        Cell[][] paced = Measure(samples, ClocksPerSampleOfTheRadio - ClocksToSpare);

        Assert.Equal(Measure(samples), paced);
    }

    [SkippableTheory]
    [InlineData(SamplesPerSlot - 1, 0)]
    [InlineData(SamplesPerSlot, 1)]
    public void OneBlankSampleBlanksItsOwnSlotAlone(int blankSample, int blankSlot)
    {
        Cell[][] rows = Measure(Samples(slots: 3, rms: 16, _ => 0), blankSample: blankSample);

        Assert.Equal(3, rows.Length);
        Assert.All(rows, (row, slot) => Assert.All(row, level => Assert.Equal(slot == blankSlot, level.IsBlank)));
    }

    /// <summary>A signal in Gaussian noise, rounded and limited to 16 bits.</summary>
    private static Complex[] Samples(int slots, double rms, Func<int, Complex> signal)
    {
        var random = new Random(1);
        Complex Sample(int index)
        {
            double radius = rms * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble()));
            Complex sum = signal(index) + Complex.FromPolarCoordinates(radius, Math.Tau * random.NextDouble());
            return new Complex(ToSixteenBits(sum.Real), ToSixteenBits(sum.Imaginary));
        }

        return [.. Enumerable.Range(0, slots * SamplesPerSlot + Overhang).Select(Sample)];
    }

    private static double ToSixteenBits(double value) => Math.Clamp(Math.Round(value), short.MinValue, short.MaxValue);

    /// <summary>What the desktop's meter makes of the same samples, moved to the gateware's scale.</summary>
    private static double[][] ExpectedLevels(Complex[] samples)
    {
        var recording = new Mixture(SampleRate, samples.Length);
        foreach ((int index, Complex sample) in samples.Index())
            recording.Add(index, sample);

        var meter = new LevelMeter(new Baseband(recording, Scene.Placement, rememberedSlots: 4));
        double offset = Level.Of(1) - LevelOfUnitEnergy;
        List<double[]> rows = [];
        int[] levels = new int[Columns];
        while (meter.Next(levels))
            rows.Add(Array.ConvertAll(levels, level => level - offset));
        return [.. rows];
    }

    private static Cell[][] Measure(Complex[] samples, int clocksPerSample = 0, int blankSample = -1)
    {
        Needs.Verilator();
        using var input = new MemoryStream();
        using var writer = new BinaryWriter(input);
        writer.Write(clocksPerSample);
        writer.Write(samples.Length);
        foreach ((int index, Complex sample) in samples.Index())
        {
            writer.Write((short)sample.Real);
            writer.Write((short)sample.Imaginary);
            writer.Write((short)(index == blankSample ? 1 : 0));
        }

        Cell[] levels = [.. MemoryMarshal.Cast<byte, Cell>(RunningBench.RunToEnd(Design, input.ToArray()))];
        Assert.Equal(samples.Length / SamplesPerSlot * Columns, levels.Length);
        Assert.All(levels, (level, index) => Assert.Equal(index % Columns == Columns - 1, level.IsLast));
        return [.. levels.Chunk(Columns)];
    }

    /// <summary>In steps. The gateware rounds each spectrum's level down, which loses half a step.</summary>
    private double WorstError(Complex[] samples, int[] columns)
    {
        double worst = Measure(samples)
            .Zip(ExpectedLevels(samples))
            .SelectMany(slot => columns.Select(column => slot.First[column].Steps + 0.5 - slot.Second[column]))
            .Max(Math.Abs);
        output.WriteLine($"The worst cell is off by {Decibels(Math.Pow(2, worst / Level.Doubling)):F2} dB.");
        return worst;
    }

    /// <summary>It is laid out as in hal/Gateware/sim/meter_bench.cpp.</summary>
    private readonly record struct Cell(ushort Steps, bool IsLast, bool IsBlank);
}
