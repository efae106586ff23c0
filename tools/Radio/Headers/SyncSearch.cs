using System.Numerics;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>
/// Finds the sync words in the middle of headers. A cheap first test compares each bit's phase with the last one's, and
/// so needs no exact frequency. What passes it is tested coherently, which also measures it.
/// </summary>
internal static class SyncSearch
{
    public const int SyncBits = 32;

    // Tuned. A clean sync word scores about 0.85 in the first test, and 1 in the second. Noise passes the first at
    // about one place in a slot and subband, and one at 0 dB scores a little over half in the second.
    private const float LeastAgreement = 0.40f;
    private const double LeastCoherence = 0.42;

    // The filters of the first test are half a column apart. Each answers for a little more than its own share.
    private const int FiltersPerSubband = 4;
    private const double FilterReachHertz = 0.65 * SubbandPlan.SpacingHertz / FiltersPerSubband;

    // The first test gives the frequency to within this, and the time to within so many samples.
    private const double ReachHertz = 50;
    private const int ReachSamples = 2;

    // This much more is cut at each end, for the filters to settle and for the search in time.
    private const int MarginBits = 2;
    private const int MarginSamples = MarginBits * Signal.SamplesPerBit;

    private static readonly TunedFilter[] FiltersInASubband = TunedFilter.Across(
        Filters.Channel,
        SubbandPlan.SpacingHertz,
        FiltersPerSubband
    );

    // The matched filter's output for a clean sync word, at the boundaries inside it.
    private static readonly Signal CleanSymbols = Waveform
        .Of(new SentHop(Number: -1, HeaderCode.SyncWord), firstBit: 0, SyncBits * Signal.SamplesPerBit)
        .Filtered(Filters.Matched)
        .OncePerBit(Signal.SamplesPerBit, SyncBits - 1);

    /// <summary>The places of the sync words whose middles lie in one slot of one subband.</summary>
    public static List<HopPlace> Find(SubbandWindow window, int subband, long slot)
    {
        const int SyncSamples = SyncBits * Signal.SamplesPerBit;
        long first = slot * Signal.SamplesPerSlot - SyncSamples / 2 - MarginSamples;
        Signal samples = window.Read(subband, first, Signal.SamplesPerSlot + SyncSamples + 2 * MarginSamples);

        List<HopPlace> found = [];
        foreach (TunedFilter filter in FiltersInASubband)
        {
            foreach ((int sample, double hertz) in Suspects(samples, filter))
            {
                double firstBit = (double)(first + sample) / Signal.SamplesPerBit;
                var suspect = new HopPlace(firstBit, SyncBits, window.Plan.Hertz(subband) + hertz, Drift: 0);
                if (Confirm(window, suspect) is HopPlace place && !found.Exists(other => AreSame(place, other)))
                    found.Add(place);
            }
        }

        return found;
    }

    private static bool AreSame(HopPlace one, HopPlace other) =>
        Math.Abs(one.FirstBit - other.FirstBit) < 1 && Math.Abs(one.Hertz - other.Hertz) < ReachHertz;

    /// <summary>The samples at which a sync word may begin, each with its Hz from the subband's centre.</summary>
    private static List<(int Sample, double Hertz)> Suspects(Signal samples, TunedFilter filter)
    {
        Signal filtered = samples.Filtered(filter);
        Signal advances = filtered.TimesConjugate(
            filtered,
            Signal.SamplesPerBit,
            filtered.Length - Signal.SamplesPerBit
        );
        (Signal sums, float[] agreements) = Correlate(advances, filtered.Powers());

        List<(int, double)> suspects = [];
        for (int sample = MarginSamples; sample < MarginSamples + Signal.SamplesPerSlot; sample++)
        {
            float agreement = agreements[sample];
            if (agreement < LeastAgreement || agreement < agreements[sample - 1] || agreement <= agreements[sample + 1])
                continue;

            // A 1 advances the phase by a quarter turn. What it advances beyond that is the carrier's doing.
            double expectedTurns = Gmsk.TurnsPerBit + filter.Hertz / Units.BitsPerSecond;
            double excessTurns = (sums[sample] * Vectors.Turn(-expectedTurns)).Phase / Math.Tau;
            double fromFilter = excessTurns * Units.BitsPerSecond;
            if (Math.Abs(fromFilter) <= FilterReachHertz)
                suspects.Add((sample, filter.Hertz + fromFilter));
        }

        return suspects;
    }

    /// <summary>
    /// For each sample at which the sync word may begin: the sum of the advances under it, each with its bit's sign,
    /// and the size of that sum as a share of the power under it.
    /// </summary>
    private static (Signal Sums, float[] Agreements) Correlate(Signal advances, float[] powers)
    {
        var sums = new Signal(MarginSamples + Signal.SamplesPerSlot + 1);
        float[] agreements = Vectors.Padded(sums.Length);
        for (int first = 0; first < sums.Length; first += Vector<float>.Count)
        {
            Vector<float> i = Vector<float>.Zero;
            Vector<float> q = Vector<float>.Zero;
            var power = new Vector<float>((float)Vectors.Tiny);
            for (int bit = 0; bit < SyncBits; bit++)
            {
                int sample = first + bit * Signal.SamplesPerBit;
                float sign = HeaderCode.SyncWord[bit] ? 1 : -1;
                i += new Vector<float>(advances.I, sample) * sign;
                q += new Vector<float>(advances.Q, sample) * sign;
                power += new Vector<float>(powers, sample);
            }

            i /= power;
            q /= power;
            i.CopyTo(sums.I, first);
            q.CopyTo(sums.Q, first);
            Vector.SquareRoot(i * i + q * q).CopyTo(agreements, first);
        }

        return (sums, agreements);
    }

    /// <summary>The sync word's exact place, or null if it is none.</summary>
    private static HopPlace? Confirm(SubbandWindow window, HopPlace suspect)
    {
        Signal filtered = window.Cut(suspect.Widened(MarginBits)).Filtered(Filters.Matched);
        var tones = new Tone[2 * ReachSamples + 1];
        Signal SymbolsAt(int delay) =>
            filtered.OncePerBit(MarginSamples + Signal.SamplesPerBit + delay - ReachSamples, CleanSymbols.Length);

        for (int delay = 0; delay < tones.Length; delay++)
        {
            Signal withoutBits = SymbolsAt(delay).TimesConjugate(CleanSymbols, first: 0, CleanSymbols.Length);
            tones[delay] = ToneSearch.Strongest(withoutBits, ReachHertz);
        }

        int best = 1;
        for (int delay = 2; delay < tones.Length - 1; delay++)
        {
            if (tones[delay].Amplitude > tones[best].Amplitude)
                best = delay;
        }

        double sum = tones[best].Amplitude * CleanSymbols.Length;
        double coherence = sum * sum / (SymbolsAt(best).Energy() * (double)CleanSymbols.Energy() + double.Epsilon);
        if (coherence < LeastCoherence)
            return null;

        double between = Vectors.PeakBetween(
            tones[best - 1].Amplitude,
            tones[best].Amplitude,
            tones[best + 1].Amplitude
        );
        return suspect with
        {
            FirstBit = suspect.FirstBit + (best + between - ReachSamples) / Signal.SamplesPerBit,
            Hertz = suspect.Hertz + tones[best].Hertz,
        };
    }
}
