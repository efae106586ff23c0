using System.Numerics;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>Takes a detection, which may be a slot and a column off, to within a few bits and some tens of Hz, by energy alone.</summary>
internal static class CoarseSync
{
    private const int MarginBits = 65;
    private const double StepHertz = Units.ColumnHertz / 6;
    private const int Steps = 8;

    public static Alignment Refine(Dehopper dehopper, Alignment frame, int fragments)
    {
        Complex[][] cuts = dehopper.Cut(frame, fragments, MarginBits);
        int bits = cuts[0].Length / Dehopper.SamplesPerBit;
        (double Score, int Bit, int Step) best = default;
        for (int step = -Steps; step <= Steps; step++)
        {
            // Roots of amplitudes and not powers, so that one strong neighbour does not outweigh all the fragments.
            double[] amplitudes = new double[bits];
            Complex[] taps = Filters.Tune(Filters.Matched, step * StepHertz);
            double boost = 1 / Dehopper.Gain(step * StepHertz);
            foreach (Complex[] cut in cuts)
            {
                for (int bit = 0; bit < bits; bit++)
                {
                    amplitudes[bit] += Math.Sqrt(
                        boost * Math.Sqrt(Vectors.Power(Filters.At(cut, taps, bit * Dehopper.SamplesPerBit + 2)))
                    );
                }
            }

            double sum = 0;
            for (int bit = 0; bit < bits; bit++)
            {
                sum += amplitudes[bit] - (bit < Units.FragmentBits ? 0 : amplitudes[bit - Units.FragmentBits]);
                if (sum > best.Score)
                    best = (sum, bit + 1 - Units.FragmentBits, step);
            }
        }

        double shift = best.Bit - MarginBits;
        return frame with
        {
            Start = frame.Start + shift,
            Hertz = frame.Hertz + best.Step * StepHertz + frame.Drift * shift / Units.ColumnHertz,
        };
    }
}
