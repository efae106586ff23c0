using System.Numerics;
using System.Runtime.InteropServices;

namespace OnboardDecoder.Signals;

/// <summary>The arithmetic that the signal processing shares. The long sums use the processor's vectors.</summary>
internal static class Vectors
{
    /// <summary>Added to a divisor that silence would make 0. It is far below any real signal.</summary>
    public const double Tiny = 1e-30;

    /// <summary>The sum of products over the length of <paramref name="taps"/>.</summary>
    public static float Dot(ReadOnlySpan<float> taps, ReadOnlySpan<float> samples)
    {
        Vector<float> sums = Vector<float>.Zero;
        int index = 0;
        for (; index <= taps.Length - Vector<float>.Count; index += Vector<float>.Count)
            sums += new Vector<float>(taps[index..]) * new Vector<float>(samples[index..]);
        float sum = Vector.Sum(sums);
        for (; index < taps.Length; index++)
            sum += taps[index] * samples[index];
        return sum;
    }

    /// <summary>The same for complex taps and samples, in one pass. The length is a multiple of 16.</summary>
    public static Complex Dot(
        ReadOnlySpan<float> cosines,
        ReadOnlySpan<float> sines,
        ReadOnlySpan<float> i,
        ReadOnlySpan<float> q
    )
    {
        // Cutting all four to one length lets the compiler drop the loop's bounds checks.
        ReadOnlySpan<Vector<float>> wideCosines = Wide(cosines);
        ReadOnlySpan<Vector<float>> wideSines = Wide(sines)[..wideCosines.Length];
        ReadOnlySpan<Vector<float>> wideI = Wide(i)[..wideCosines.Length];
        ReadOnlySpan<Vector<float>> wideQ = Wide(q)[..wideCosines.Length];
        Vector<float> real = Vector<float>.Zero;
        Vector<float> imaginary = Vector<float>.Zero;
        for (int index = 0; index < wideCosines.Length; index++)
        {
            real += wideCosines[index] * wideI[index] - wideSines[index] * wideQ[index];
            imaginary += wideCosines[index] * wideQ[index] + wideSines[index] * wideI[index];
        }

        return new Complex(Vector.Sum(real), Vector.Sum(imaginary));
    }

    public static void AddTo(Span<float> sums, ReadOnlySpan<float> values)
    {
        int index = 0;
        for (; index <= sums.Length - Vector<float>.Count; index += Vector<float>.Count)
        {
            Vector<float> added = new Vector<float>(sums[index..]) + new Vector<float>(values[index..]);
            added.CopyTo(sums[index..]);
        }

        for (; index < sums.Length; index++)
            sums[index] += values[index];
    }

    /// <summary>The unit phasor of so many turns.</summary>
    public static Complex Turn(double turns)
    {
        (double sine, double cosine) = double.SinCosPi(2 * (turns - Math.Floor(turns)));
        return new Complex(cosine, sine);
    }

    public static double Power(Complex value) => value.Real * value.Real + value.Imaginary * value.Imaginary;

    public static double Amplitude(Complex value) => Math.Sqrt(Power(value));

    public static double Mean(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
            sum += value;
        return sum / values.Length;
    }

    public static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return sorted[sorted.Length / 2];
    }

    private static ReadOnlySpan<Vector<float>> Wide(ReadOnlySpan<float> values) =>
        MemoryMarshal.Cast<float, Vector<float>>(values);
}
