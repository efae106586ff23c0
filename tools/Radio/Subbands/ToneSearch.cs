using System.Numerics;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <param name="Amplitude">The mean of the samples, once the tone's turning is undone.</param>
internal readonly record struct Tone(double Hertz, double Amplitude);

/// <summary>Finds the strongest tone near 0 Hz, in samples that are one bit apart.</summary>
internal static class ToneSearch
{
    // So many frequencies are tried from a tone's peak to its first null.
    private const int StepsPerLobe = 3;

    public static Tone Strongest(Signal samples, double reachHertz)
    {
        double stepHertz = Units.BitsPerSecond / samples.Length / StepsPerLobe;

        // One step more at each end gives every peak two neighbours.
        int stepsEachWay = (int)Math.Ceiling(reachHertz / stepHertz) + 1;
        int steps = 2 * stepsEachWay + 1;
        Span<float> amplitudes = stackalloc float[steps + Vector<float>.Count];
        for (int step = 0; step < steps; step += Vector<float>.Count)
        {
            Vector<float> fromZero = Vector<float>.Indices + new Vector<float>(step - stepsEachWay);
            SizesOfSums(samples, fromZero * (float)(stepHertz / Units.BitsPerSecond)).CopyTo(amplitudes[step..]);
        }

        int best = 1;
        for (int step = 2; step < steps - 1; step++)
        {
            if (amplitudes[step] > amplitudes[best])
                best = step;
        }

        double peak = best + Vectors.PeakBetween(amplitudes[best - 1], amplitudes[best], amplitudes[best + 1]);
        return new Tone((peak - stepsEachWay) * stepHertz, amplitudes[best] / samples.Length);
    }

    /// <summary>
    /// The size of the samples' sum at each of some frequencies. The sum so far is turned on by one bit before each
    /// sample is added, so that a tone of that frequency adds up in step.
    /// </summary>
    private static Vector<float> SizesOfSums(Signal samples, Vector<float> turnsPerBit)
    {
        (Vector<float> cosine, Vector<float> sine) = Vectors.Turn(turnsPerBit);
        Vector<float> minusSine = -sine;
        Vector<float> i = Vector<float>.Zero;
        Vector<float> q = Vector<float>.Zero;
        for (int bit = 0; bit < samples.Length; bit++)
        {
            Vector<float> partOfI = Vector.MultiplyAddEstimate(q, minusSine, new Vector<float>(samples.I[bit]));
            Vector<float> partOfQ = Vector.MultiplyAddEstimate(i, sine, new Vector<float>(samples.Q[bit]));
            i = Vector.MultiplyAddEstimate(i, cosine, partOfI);
            q = Vector.MultiplyAddEstimate(q, cosine, partOfQ);
        }

        return Vector.SquareRoot(i * i + q * q);
    }
}
