using System.Numerics;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>
/// Takes a detection, which may be a slot and a column off, to within a few bits and some tens of Hz, by energy alone.
/// </summary>
internal static class CoarseSync
{
    // The search reaches about a third further than a detection can be off: 1.3 slots and 1.4 columns each way.
    private static readonly Reach OfADetection = new(Bits: 65, Columns: 1);

    private static readonly Reach OfAReport = new(Report.Reach * Units.FragmentBits, Report.Reach);

    // The filters are 122 Hz apart, so what is left lies well inside the 150 Hz that the fine search covers.
    private const int FiltersPerColumn = 4;

    // More fragments than these cost time, and add little.
    private const int MostFragments = 20;

    private static readonly TunedFilter[] FiltersInAColumn = TunedFilter.Across(
        Filters.Matched,
        Units.ColumnHertz,
        FiltersPerColumn
    );

    public static Alignment Refine(Dehopper dehopper, Alignment frame, int fragments) =>
        Search(dehopper, frame, fragments, OfADetection).Place;

    /// <summary>The same for a board's report, which may be further off, and may have any of several drifts.</summary>
    public static Alignment RefineReport(Dehopper dehopper, Alignment frame, int fragments, double[] drifts) =>
        drifts
            .Select(drift => Search(dehopper, frame with { Drift = drift }, fragments, OfAReport))
            .MaxBy(found => found.Score)
            .Place;

    private static (Alignment Place, double Score) Search(
        Dehopper dehopper,
        Alignment frame,
        int fragments,
        Reach reach
    )
    {
        (double Score, int FirstSample, double Hertz) best = (0, reach.Bits * Signal.SamplesPerBit, frame.Hertz);
        for (int column = -reach.Columns; column <= reach.Columns; column++)
        {
            Alignment moved = frame with { Hertz = frame.Hertz + column * Units.ColumnHertz };
            Signal[] cuts = dehopper.Cut(moved, Math.Min(fragments, MostFragments), reach.Bits);
            foreach (TunedFilter filter in FiltersInAColumn)
            {
                float[] strengths = StrengthAtEachSample(cuts, filter);
                (int firstSample, double score) = StrongestSlot(strengths.AsSpan(0, cuts[0].Length));
                if (score > best.Score)
                    best = (score, firstSample, moved.Hertz + filter.Hertz);
            }
        }

        double shiftBits = (double)best.FirstSample / Signal.SamplesPerBit - reach.Bits;
        return ((frame with { Hertz = best.Hertz }).Later(shiftBits), best.Score);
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

    /// <summary>How far to search each way.</summary>
    private sealed record Reach(int Bits, int Columns);
}
