using System.Numerics;

namespace OnboardDecoder.Signals;

/// <summary>Short symmetric filters for fragments at four samples a bit.</summary>
internal static class Filters
{
    /// <summary>MSK's pulse, half a cosine over two bits. GMSK at BT 1 differs little.</summary>
    public static readonly double[] Matched = HalfCosine(Dehopper.SamplesPerBit);

    /// <summary>A little wider in frequency, so that a signal that is not yet centred keeps its envelope.</summary>
    public static readonly double[] Channel = HalfCosine(Dehopper.SamplesPerBit - 1);

    /// <summary>The filter, moved to <paramref name="hertz"/>.</summary>
    public static Complex[] Tune(double[] taps, double hertz)
    {
        var tuned = new Complex[taps.Length];
        for (int tap = 0; tap < taps.Length; tap++)
        {
            int fromCentre = tap - taps.Length / 2;
            tuned[tap] = taps[tap] * Vectors.Turn(-hertz * fromCentre / Dehopper.SampleRate);
        }

        return tuned;
    }

    /// <summary>The output at one sample, without delay. Taps that reach past the samples are left out.</summary>
    public static Complex At(Complex[] samples, Complex[] taps, int index)
    {
        int underFirstTap = index - taps.Length / 2;
        int firstTap = Math.Max(0, -underFirstTap);
        int endTap = Math.Min(taps.Length, samples.Length - underFirstTap);
        Complex sum = 0;
        for (int tap = firstTap; tap < endTap; tap++)
            sum += taps[tap] * samples[underFirstTap + tap];
        return sum;
    }

    public static Complex[] Apply(Complex[] samples, double[] taps)
    {
        Complex[] tuned = Tune(taps, hertz: 0);
        var filtered = new Complex[samples.Length];
        for (int index = 0; index < filtered.Length; index++)
            filtered[index] = At(samples, tuned, index);
        return filtered;
    }

    /// <summary>A pulse that falls to 0 at so many samples from its centre, scaled to a gain of 1.</summary>
    private static double[] HalfCosine(int halfWidth)
    {
        double[] taps = new double[2 * halfWidth - 1];
        for (int tap = 0; tap < taps.Length; tap++)
        {
            int fromCentre = tap - taps.Length / 2;
            taps[tap] = double.CosPi(fromCentre / (2.0 * halfWidth));
        }

        double sum = taps.Sum();
        return Array.ConvertAll(taps, tap => tap / sum);
    }
}
