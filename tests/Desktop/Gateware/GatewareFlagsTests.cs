using System.Numerics;
using System.Runtime.InteropServices;

namespace OnboardDecoder.Tests;

/// <summary>obdec flags --detector gateware, on recordings of tones whose cells are known.</summary>
public sealed class GatewareFlagsTests : IDisposable
{
    private const int SampleRate = 250_000;
    private const int SlotSamples = 25_600;
    private const double ColumnHertz = 488.28125;
    private const int CentreColumn = 183;

    // The tone then holds 100 times the noise of its column.
    private const double ToneAmplitude = 0.625;

    private const string Reference = "flags @air.cf32 --sample-rate 250000 --data-rate DR8";
    private const string Gateware = Reference + " --detector gateware";

    private readonly Workspace _work = new();

    [SkippableTheory]
    [InlineData(4.0, 4, "", 0)]
    [InlineData(3.6, 4, "", 0)]
    [InlineData(4.4, 4, " --max-offset 1950", 40)]
    public void EachToneIsInItsOwnRowAndColumnFromTheFirstToTheLast(double slots, int rows, string width, int cut)
    {
        Needs.Verilator();
        int[] columns = [60, 300, 150, 220];
        Save(slots, scale: 1, columns);

        string[][] matrix = Cells(_work.Run(Gateware + width).Succeeds());

        Assert.Equal(rows, matrix.Length);
        Assert.Equal(Cells(_work.Run(Reference + width)).Select(row => row.Length), matrix.Select(row => row.Length));
        for (int slot = 0; slot < rows; slot++)
            Assert.Equal("1", matrix[slot][columns[slot] - cut]);
        Assert.InRange(matrix.Sum(row => row.Count(cell => cell == "1")), rows, 15 * rows);
    }

    [SkippableFact]
    public void TheLevelOfTheRecordingMakesNoDifference()
    {
        Needs.Verilator();

        Save(slots: 2, scale: Math.ScaleB(1, -24), [60, 300]);
        Outcome faint = _work.Run(Gateware).Succeeds();
        Save(slots: 2, scale: Math.ScaleB(1, 12), [60, 300]);
        Outcome loud = _work.Run(Gateware).Succeeds();

        // The spike blanker takes a few more samples to settle on the louder one, which may tip a cell of noise.
        int differingCells = faint.Output.Zip(loud.Output).Count(pair => pair.First != pair.Second);
        Assert.InRange(differingCells, 0, 3);
        Assert.Equal("1", Cells(faint)[1][300]);
        Assert.Equal("1", Cells(loud)[1][300]);
        Assert.DoesNotContain("clipped", loud.Messages);
    }

    [SkippableFact]
    public void ARecordingBarelyWiderThanTheChannelGetsNoFalseFlagsAtItsEdges()
    {
        // At this rate the first tone lies 69 columns below the centre of 286.
        const int Column = 142 - 69;
        Needs.Verilator();
        Save(slots: 3, scale: 1, [60]);

        string[][] matrix = Cells(_work.Run(Gateware.Replace("250000", "140000")).Succeeds());

        Assert.Equal("1", matrix[0][Column]);
        Assert.InRange(matrix.Sum(row => row.Count(cell => cell == "1")), 1, 15 * matrix.Length);
    }

    [SkippableFact]
    public void SilenceAtTheStartDoesNotSetTheGain()
    {
        Needs.Verilator();
        Write([.. new Complex[5 * SlotSamples], .. Tones(slots: 2, scale: 1e-3, [60, 300])]);

        Outcome outcome = _work.Run(Gateware).Succeeds();

        Assert.Equal("1", Cells(outcome)[6][300]);
        Assert.DoesNotContain("clipped", outcome.Messages);
    }

    [SkippableFact]
    public void ClippingIsReported()
    {
        Needs.Verilator();
        Write([.. Tones(slots: 5, scale: 1, []), .. Tones(slots: 2, scale: 1e4, [60, 300])]);

        Assert.Contains("samples were clipped", _work.Run(Gateware).Succeeds().Messages);
    }

    [SkippableFact]
    public void ARecordingOfLessThanHalfASlotIsRefused()
    {
        Needs.Verilator();
        Save(slots: 0.4, scale: 1, []);

        _work.Run(Gateware + " --output @flags.csv").IsRefused("less than one slot");

        Assert.Equal(["air.cf32"], _work.Files);
    }

    [Theory]
    [InlineData("--data-rate DR10", "Only the channel of DR8 and DR9 fits")]
    [InlineData("--data-rate DR8 --max-offset 22000", "--max-offset of at most 21484")]
    public void AChannelWiderThanTheGatewareIsRefused(string channel, string remedy)
    {
        Save(slots: 1, scale: 1, []);

        Outcome outcome = _work.Run($"flags @air.cf32 --sample-rate 500000 {channel} --detector gateware");

        outcome.IsRefused("at most 368 columns", remedy);
    }

    public void Dispose() => _work.Dispose();

    private static string[][] Cells(Outcome outcome) => [.. outcome.Lines.Select(line => line.Split(','))];

    /// <summary>Noise of rms 1 in I and in Q, and in each of the first slots a tone in the column given.</summary>
    private static Complex[] Tones(double slots, double scale, int[] columns)
    {
        var random = new Random(1);
        var samples = new Complex[(int)(slots * SlotSamples)];
        for (int index = 0; index < samples.Length; index++)
        {
            double radius = Math.Sqrt(-2 * Math.Log(1 - random.NextDouble()));
            Complex sample = Complex.FromPolarCoordinates(radius, Math.Tau * random.NextDouble());
            int slot = index / SlotSamples;
            if (slot < columns.Length)
            {
                double hertz = (columns[slot] - CentreColumn) * ColumnHertz;
                sample += Complex.FromPolarCoordinates(ToneAmplitude, Math.Tau * hertz * index / SampleRate);
            }

            samples[index] = scale * sample;
        }

        return samples;
    }

    private void Save(double slots, double scale, int[] columns) => Write(Tones(slots, scale, columns));

    private void Write(Complex[] samples)
    {
        float[] pairs = [.. samples.SelectMany(sample => new[] { (float)sample.Real, (float)sample.Imaginary })];
        File.WriteAllBytes(_work["air.cf32"], MemoryMarshal.AsBytes(pairs.AsSpan()));
    }
}
