using System.Numerics;
using System.Runtime.InteropServices;

namespace OnboardDecoder.Signals;

internal static class Vectors
{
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
        ReadOnlySpan<Vector<float>> c = Wide(cosines),
            s = Wide(sines)[..c.Length],
            x = Wide(i)[..c.Length],
            y = Wide(q)[..c.Length];
        Vector<float> real = Vector<float>.Zero,
            imaginary = Vector<float>.Zero;
        for (int index = 0; index < c.Length; index++)
        {
            real += c[index] * x[index] - s[index] * y[index];
            imaginary += c[index] * y[index] + s[index] * x[index];
        }

        return new Complex(Vector.Sum(real), Vector.Sum(imaginary));
    }

    public static void AddTo(Span<float> sums, ReadOnlySpan<float> values)
    {
        int index = 0;
        for (; index <= sums.Length - Vector<float>.Count; index += Vector<float>.Count)
            (new Vector<float>(sums[index..]) + new Vector<float>(values[index..])).CopyTo(sums[index..]);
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

    public static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return sorted[sorted.Length / 2];
    }

    private static ReadOnlySpan<Vector<float>> Wide(ReadOnlySpan<float> values) =>
        MemoryMarshal.Cast<float, Vector<float>>(values);
}
