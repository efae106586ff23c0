using System.Numerics;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>
/// Takes a detection, which may be a slot and a column off, to within a few bits and some tens of Hz, by energy alone.
/// </summary>
internal static class CoarseSync
{
    // The search reaches about a third further than a detection can be off: 1.3 slots and 1.4 columns each way.
    private const int MarginBits = 65;
    private const int ColumnsEachWay = 1;

    // The filters are 122 Hz apart, so what is left lies well inside the 150 Hz that the fine search covers.
    private const int FiltersPerColumn = 4;

    // More fragments than these cost time, and add little.
    private const int MostFragments = 20;

    private static readonly TunedFilter[] FiltersInAColumn = TunedFilter.Across(
        Filters.Matched,
        Units.ColumnHertz,
        FiltersPerColumn
    );

    public static Alignment Refine(Dehopper dehopper, Alignment frame, int fragments)
    {
        (double Score, int FirstSample, double Hertz) best = (0, MarginBits * Signal.SamplesPerBit, frame.Hertz);
        for (int column = -ColumnsEachWay; column <= ColumnsEachWay; column++)
        {
            Alignment moved = frame with { Hertz = frame.Hertz + column * Units.ColumnHertz };
            Signal[] cuts = dehopper.Cut(moved, Math.Min(fragments, MostFragments), MarginBits);
            foreach (TunedFilter filter in FiltersInAColumn)
            {
                float[] strengths = StrengthAtEachSample(cuts, filter);
                (int firstSample, double score) = StrongestSlot(strengths.AsSpan(0, cuts[0].Length));
                if (score > best.Score)
                    best = (score, firstSample, moved.Hertz + filter.Hertz);
            }
        }

        double shiftBits = (double)best.FirstSample / Signal.SamplesPerBit - MarginBits;
        return (frame with { Hertz = best.Hertz }).Later(shiftBits);
    }

    /// <summary>The signal's strength at one frequency, summed over the fragments.</summary>
    private static float[] StrengthAtEachSample(Signal[] cuts, TunedFilter filter)
    {
        int length = cuts[0].Length;
        float[] strengths = Vectors.Padded(length);
        float[] powers = Vectors.Padded(length);
        var filtered = new Signal(length);
        foreach (Signal cut in cuts)
        {
            cut.Filtered(filter, into: filtered).Powers(into: powers);
            for (int sample = 0; sample < length; sample += Vector<float>.Count)
            {
                // Taking the amplitude's root keeps one strong neighbour from outweighing all the fragments.
                Vector<float> amplitudes = Vector.SquareRoot(new Vector<float>(powers, sample));
                (new Vector<float>(strengths, sample) + Vector.SquareRoot(amplitudes)).CopyTo(strengths, sample);
            }
        }

        return strengths;
    }

    private static (int FirstSample, double Score) StrongestSlot(ReadOnlySpan<float> strengths)
    {
        (int FirstSample, double Score) best = default;
        double sum = 0;
        for (int sample = 0; sample < strengths.Length; sample++)
        {
            double leaving = sample < Signal.SamplesPerSlot ? 0 : strengths[sample - Signal.SamplesPerSlot];
            sum += strengths[sample] - leaving;
            if (sum > best.Score)
                best = (sample + 1 - Signal.SamplesPerSlot, sum);
        }

        return best;
    }
}
