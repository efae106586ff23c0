using System.Numerics;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>
/// Takes a detection, which may be a slot and a column off, to within a few bits and some tens of Hz, by energy alone.
/// </summary>
internal static class CoarseSync
{
    // The search reaches about a third further than a detection can be off: 1.3 slots and 1.33 columns each way.
    private const int MarginBits = 65;
    private const int StepsEachWay = 8;

    // This is 81 Hz, so what is left lies well inside the 150 Hz that the fine search covers.
    private const double StepHertz = Units.ColumnHertz / 6;

    public static Alignment Refine(Dehopper dehopper, Alignment frame, int fragments)
    {
        Complex[][] cuts = dehopper.Cut(frame, fragments, MarginBits);
        (double Score, int FirstBit, double Hertz) best = default;
        for (int step = -StepsEachWay; step <= StepsEachWay; step++)
        {
            double hertz = step * StepHertz;
            double[] strengths = StrengthAtEachBit(cuts, hertz);
            (int firstBit, double score) = StrongestWindow(strengths, Units.FragmentBits);
            if (score > best.Score)
                best = (score, firstBit, hertz);
        }

        double shiftBits = best.FirstBit - MarginBits;
        double driftHertz = frame.Drift * shiftBits / Units.BitsPerSecond;
        return frame with { Start = frame.Start + shiftBits, Hertz = frame.Hertz + best.Hertz + driftHertz };
    }

    /// <summary>The signal's strength at one frequency, in the middle of each bit, summed over the fragments.</summary>
    private static double[] StrengthAtEachBit(Complex[][] cuts, double hertz)
    {
        Complex[] taps = Filters.Tune(Filters.Matched, hertz);
        double boost = 1 / Dehopper.Gain(hertz);
        double[] strengths = new double[cuts[0].Length / Dehopper.SamplesPerBit];
        foreach (Complex[] cut in cuts)
        {
            for (int bit = 0; bit < strengths.Length; bit++)
            {
                int middle = bit * Dehopper.SamplesPerBit + Dehopper.SamplesPerBit / 2;
                double amplitude = boost * Vectors.Amplitude(Filters.At(cut, taps, middle));

                // Taking the root keeps one strong neighbour from outweighing all the fragments.
                strengths[bit] += Math.Sqrt(amplitude);
            }
        }

        return strengths;
    }

    private static (int FirstBit, double Score) StrongestWindow(double[] strengths, int windowBits)
    {
        (int FirstBit, double Score) best = default;
        double sum = 0;
        for (int bit = 0; bit < strengths.Length; bit++)
        {
            double leaving = bit < windowBits ? 0 : strengths[bit - windowBits];
            sum += strengths[bit] - leaving;
            if (sum > best.Score)
                best = (bit + 1 - windowBits, sum);
        }

        return best;
    }
}
