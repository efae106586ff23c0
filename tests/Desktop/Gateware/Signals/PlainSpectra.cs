#nullable enable
using System.Numerics;
using FftFlat;

namespace OnboardDecoder.Tests;

/// <summary>What the gateware's samples at 250 kS/s hold, worked out in floating point.</summary>
internal static class PlainSpectra
{
    public const double SampleRate = 250_000;
    public const int Columns = 368;
    public const int ColumnAtZeroHertz = 183;
    public const int Points = 2048;
    public const int Stride = Points / 2;

    private const int BinsPerColumn = 4;

    public static double Decibels(double powerRatio) => 10 * Math.Log10(powerRatio);

    public static int ColumnOf(double hertz) => ColumnAtZeroHertz + (int)Math.Round(hertz / Units.ColumnHertz);

    /// <summary>The mean power in each column, from every Hann-windowed spectrum that fits into the samples.</summary>
    public static double[] ColumnPowers(ReadOnlySpan<Complex> samples)
    {
        const double MeanSquareOfHann = 3.0 / 8;
        int spectra = samples.Length / Stride - 1;
        double scale = 1 / (MeanSquareOfHann * Points * Points * spectra);

        var fft = new FastFourierTransform(Points);
        var spectrum = new Complex[Points];
        double[] powers = new double[Columns];
        for (int first = 0; first < spectra * Stride; first += Stride)
        {
            for (int index = 0; index < Points; index++)
                spectrum[index] = samples[first + index] * Hann(index, Points);
            fft.Forward(spectrum);
            for (int column = 0; column < Columns; column++)
                powers[column] += scale * PowerOfColumn(spectrum, column);
        }

        return powers;
    }

    /// <summary>The power of a steady tone, which may have been folded down from any frequency.</summary>
    public static double TonePower(ReadOnlySpan<Complex> samples, double hertz)
    {
        const double MeanOfHann = 0.5;
        Complex sum = 0;
        for (int index = 0; index < samples.Length; index++)
            sum += samples[index] * Hann(index, samples.Length) * Turn(-hertz, index);
        return Math.Pow(sum.Magnitude / (MeanOfHann * samples.Length), 2);
    }

    /// <summary>One sample of a tone whose amplitude is 1.</summary>
    public static Complex Turn(double hertz, int index) =>
        Complex.FromPolarCoordinates(1, Math.Tau * hertz * index / SampleRate);

    private static double Hann(int index, int length) => Math.Pow(double.SinPi((index + 0.5) / length), 2);

    private static double PowerOfColumn(Complex[] spectrum, int column)
    {
        int centre = (column - ColumnAtZeroHertz) * BinsPerColumn;
        double At(int offset) => Math.Pow(spectrum[(centre + offset + Points) % Points].Magnitude, 2);
        return At(-2) / 2 + At(-1) + At(0) + At(1) + At(2) / 2;
    }
}
