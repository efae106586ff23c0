namespace OnboardDecoder.Signals;

/// <summary>Short symmetric filters for a <see cref="Signal"/>, each with a gain of 1 at 0 Hz.</summary>
internal static class Filters
{
    /// <summary>MSK's pulse, half a cosine over two bits. GMSK at BT 1 differs little.</summary>
    public static readonly float[] Matched = HalfCosine(Signal.SamplesPerBit);

    /// <summary>A little wider in frequency, so that a signal that is not yet centred keeps its envelope.</summary>
    public static readonly float[] Channel = HalfCosine(Signal.SamplesPerBit - 1);

    /// <summary>A sinc under a Hann window.</summary>
    /// <param name="hertz">Where the gain has fallen to a half.</param>
    /// <param name="advance">The part of a sample by which the output runs ahead of the input.</param>
    public static float[] LowPass(int taps, double hertz, double advance = 0)
    {
        double[] weights = new double[taps];
        int halfWidth = (taps + 1) / 2;
        for (int tap = 0; tap < taps; tap++)
        {
            double distance = tap - (taps - 1) / 2 - advance;
            double window = Math.Pow(double.CosPi(distance / halfWidth / 2), 2);
            weights[tap] = window * Vectors.Sinc(2 * hertz / Signal.SampleRate * distance);
        }

        return WithUnitGain(weights);
    }

    /// <summary>A pulse that falls to 0 at so many samples from its centre.</summary>
    private static float[] HalfCosine(int halfWidth)
    {
        double[] weights = new double[2 * halfWidth - 1];
        for (int tap = 0; tap < weights.Length; tap++)
        {
            int fromCentre = tap - weights.Length / 2;
            weights[tap] = double.CosPi(fromCentre / (2.0 * halfWidth));
        }

        return WithUnitGain(weights);
    }

    private static float[] WithUnitGain(double[] weights)
    {
        double sum = weights.Sum();
        return Array.ConvertAll(weights, weight => (float)(weight / sum));
    }
}
