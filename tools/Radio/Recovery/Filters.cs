using System.Numerics;

namespace OnboardDecoder.Signals;

/// <summary>Short symmetric filters for fragments at four samples a bit.</summary>
internal static class Filters
{
    /// <summary>MSK's pulse, half a cosine over two bits. GMSK at BT 1 differs little.</summary>
    public static readonly double[] Matched = HalfCosine(Dehopper.SamplesPerBit);

    /// <summary>A little wider, so that the signal keeps its constant envelope while its frequency is still rough.</summary>
    public static readonly double[] Channel = HalfCosine(3);

    /// <summary>The filter, moved to <paramref name="hertz"/>.</summary>
    public static Complex[] Tune(double[] taps, double hertz) =>
        [.. taps.Select((tap, index) => tap * Vectors.Turn(-hertz * (index - taps.Length / 2) / Dehopper.SampleRate))];

    /// <summary>The output at one sample, without delay.</summary>
    public static Complex At(Complex[] samples, Complex[] taps, int index)
    {
        int half = taps.Length / 2;
        Complex sum = 0;
        for (
            int tap = Math.Max(0, half - index), end = Math.Min(taps.Length, samples.Length + half - index);
            tap < end;
            tap++
        )
        {
            sum += taps[tap] * samples[index + tap - half];
        }

        return sum;
    }

    public static Complex[] Apply(Complex[] samples, double[] taps)
    {
        Complex[] tuned = Tune(taps, 0);
        return [.. samples.Select((_, index) => At(samples, tuned, index))];
    }

    private static double[] HalfCosine(int halfWidth)
    {
        double[] taps =
        [
            .. Enumerable
                .Range(1 - halfWidth, 2 * halfWidth - 1)
                .Select(index => double.CosPi(index / (2.0 * halfWidth))),
        ];
        double sum = taps.Sum();
        return [.. taps.Select(tap => tap / sum)];
    }
}
