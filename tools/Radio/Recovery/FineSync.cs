using System.Numerics;

namespace OnboardDecoder.Signals;

/// <summary>
/// Finds frequency, drift and bit timing from the fragments alone. Squaring MSK strips its data and leaves two tones,
/// half the bit rate to each side of twice the carrier. Their place gives the frequency, and their phases the timing.
/// </summary>
internal static class FineSync
{
    // A second search looks this far to each side of the first one's result.
    private const double SecondReachHertz = 20;
    private const double SecondReachDrift = FrequencySearch.ChirpStep / 4;

    // Each tone turns by half a turn in a bit.
    private const double ToneTurnsPerSample = 0.5 / Signal.SamplesPerBit;

    private static readonly Signal UpperTone = Signal.Chirp(Signal.SamplesPerSlot, 0, 0, ToneTurnsPerSample, 0);
    private static readonly Signal LowerTone = Signal.Chirp(Signal.SamplesPerSlot, 0, 0, -ToneTurnsPerSample, 0);

    /// <summary>Tunes a frame that has only been found by its energy, and puts its start on a bit boundary.</summary>
    public static Alignment Refine(Dehopper dehopper, Alignment frame, int fragments, SearchRange range)
    {
        Alignment rough = FindFrequency(dehopper, frame, fragments, range);

        // The filters are now centred on every fragment, so a second search sees cleaner tones.
        SearchRange near = SearchRange.Around(rough, SecondReachHertz, SecondReachDrift);
        Alignment tuned = FindFrequency(dehopper, rough, fragments, near);
        return tuned.Later(TimingErrorBits(dehopper, tuned, fragments));
    }

    public static Alignment FindFrequency(Dehopper dehopper, Alignment frame, int fragments, SearchRange range)
    {
        Signal[] squares = Array.ConvertAll(dehopper.Cut(frame, fragments, marginBits: 0), Square);
        double[] hopHertz = new double[fragments];
        for (int fragment = 0; fragment < fragments; fragment++)
            hopHertz[fragment] = dehopper.HopHertz(frame, fragment);
        return new FrequencySearch(squares, hopHertz, range).Correct(frame);
    }

    /// <summary>The tones are a bit rate apart, so their phases part by one turn for each bit of delay.</summary>
    public static double TimingErrorBits(Dehopper dehopper, Alignment frame, int fragments)
    {
        Complex sum = 0;

        // A bit of margin lets the filter settle.
        foreach (Signal cut in dehopper.Cut(frame, fragments, marginBits: 1))
        {
            Signal squares = Square(cut);
            Complex upper = squares.Correlate(UpperTone, first: Signal.SamplesPerBit);
            Complex lower = squares.Correlate(LowerTone, first: Signal.SamplesPerBit);
            Complex difference = lower * Complex.Conjugate(upper);

            // Each fragment counts by its amplitude and not by its power, so that a collided one cannot dominate.
            sum += difference / Math.Sqrt(difference.Magnitude + double.Epsilon);
        }

        return sum.Phase / Math.Tau;
    }

    /// <summary>Filters a cut, and doubles each sample's phase. Keeping the amplitude tempers collisions.</summary>
    private static Signal Square(Signal cut) => cut.Filtered(Filters.Channel).WithPhaseDoubled();
}
