using System.Numerics;
using System.Runtime.CompilerServices;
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

    /// <summary>An array from which a whole vector can be read at any of its first so many places.</summary>
    public static float[] Padded(int length) => new float[length + Vector<float>.Count];

    /// <summary>
    /// Adds a filter's output to a padded array, without delay. The samples are taken to be 0 beyond their ends.
    /// </summary>
    public static void AddFiltered(ReadOnlySpan<float> samples, ReadOnlySpan<float> taps, float gain, float[] sums)
    {
        // Two vectors are worked out at once, so that neither waits for its last addition.
        int width = Vector<float>.Count;
        Span<float> widened = stackalloc float[samples.Length + taps.Length + 2 * width];
        samples.CopyTo(widened[((taps.Length - 1) / 2)..]);
        for (int index = 0; index < samples.Length; index += 2 * width)
        {
            // Slicing checks the bounds once for all the taps.
            ref float reached = ref widened.Slice(index, taps.Length + 2 * width)[0];
            Vector<float> first = Vector<float>.Zero;
            Vector<float> second = Vector<float>.Zero;
            for (int tap = 0; tap < taps.Length; tap++)
            {
                var weight = new Vector<float>(taps[tap]);
                first = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref reached, (nuint)tap), weight, first);
                second = Vector.MultiplyAddEstimate(
                    Vector.LoadUnsafe(ref reached, (nuint)(tap + width)),
                    weight,
                    second
                );
            }

            (new Vector<float>(sums, index) + first * gain).CopyTo(sums, index);
            if (index + width < samples.Length)
                (new Vector<float>(sums, index + width) + second * gain).CopyTo(sums, index + width);
        }
    }

    /// <summary>Adds a multiple of the values to the sums, over the length of the sums.</summary>
    public static void AddScaled(Span<float> sums, ReadOnlySpan<float> values, float gain)
    {
        Span<Vector<float>> wideSums = MemoryMarshal.Cast<float, Vector<float>>(sums);
        ReadOnlySpan<Vector<float>> wideValues = Wide(values)[..wideSums.Length];
        for (int index = 0; index < wideSums.Length; index++)
            wideSums[index] += wideValues[index] * gain;
        for (int index = wideSums.Length * Vector<float>.Count; index < sums.Length; index++)
            sums[index] += values[index] * gain;
    }

    /// <summary>Writes a square with its rows as columns. The new rows begin so many numbers apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Transpose(ReadOnlySpan<Vector<float>> square, Span<float> into, int rowStep)
    {
        // Four numbers of a column are put together and written at once. Every vector holds a multiple of four.
        int side = Vector<float>.Count;
        ReadOnlySpan<float> numbers = MemoryMarshal.Cast<Vector<float>, float>(square);
        for (int row = 0; row < side; row += 4)
        {
            ReadOnlySpan<float> rows = numbers.Slice(row * side, 4 * side);
            for (int column = 0; column < side; column++)
            {
                var four = new Vector4(
                    rows[column],
                    rows[side + column],
                    rows[2 * side + column],
                    rows[3 * side + column]
                );
                four.CopyTo(into.Slice(column * rowStep + row, 4));
            }
        }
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

    /// <summary>
    /// The same for a vector, to within 0.0001. It is several times quicker than the library's, which is exact.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector<float> Cosine, Vector<float> Sine) Turn(Vector<float> turns)
    {
        // The first terms of the Taylor series serve for half the angle, which is then doubled.
        Vector<float> angle = (turns - Vector.Round(turns)) * MathF.PI;
        Vector<float> square = angle * angle;
        Vector<float> sine = angle * Polynomial(square, 1, -1f / 6, 1f / 120, -1f / 5040, 1f / 362_880);
        Vector<float> cosine = Polynomial(square, 1, -1f / 2, 1f / 24, -1f / 720, 1f / 40_320);
        return (cosine * cosine - sine * sine, 2 * sine * cosine);
    }

    public static double Sinc(double x) => x == 0 ? 1 : double.SinPi(x) / (Math.PI * x);

    /// <summary>The textbook window, from -1 to 1.</summary>
    public static double Blackman(double x) => 0.42 + 0.5 * double.CosPi(x) + 0.08 * double.CosPi(2 * x);

    /// <summary>
    /// Where a parabola through three values peaks, in steps from the middle one and within one step.
    /// </summary>
    public static double PeakBetween(double before, double middle, double after)
    {
        double curvature = 2 * middle - before - after;
        return curvature > 0 ? Math.Clamp((after - before) / (2 * curvature), -1, 1) : 0;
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

    /// <summary>The coefficients are those of x⁰ to x⁴.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Polynomial(Vector<float> x, float c0, float c1, float c2, float c3, float c4)
    {
        Vector<float> value = Vector.MultiplyAddEstimate(x, new Vector<float>(c4), new Vector<float>(c3));
        value = Vector.MultiplyAddEstimate(x, value, new Vector<float>(c2));
        value = Vector.MultiplyAddEstimate(x, value, new Vector<float>(c1));
        return Vector.MultiplyAddEstimate(x, value, new Vector<float>(c0));
    }

    private static ReadOnlySpan<Vector<float>> Wide(ReadOnlySpan<float> values) =>
        MemoryMarshal.Cast<float, Vector<float>>(values);
}
