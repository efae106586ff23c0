using System.Numerics;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>
/// Finds the sync words in the middle of headers. It compares each bit's phase with the last one's, which is cheap and
/// needs no exact frequency, and has <see cref="SyncWord"/> confirm what passes. It keeps buffers, and so serves one
/// thread.
/// </summary>
internal sealed class SyncSearch(SubbandWindow window, IReadOnlyList<SyncWord> words)
{
    // Tuned. A clean sync word scores about 0.85, and noise passes at about one place in a slot and subband.
    private const float LeastAgreement = 0.40f;

    // The filters are half a column apart. Each answers for a little more than its own share of the subband.
    private const int FiltersPerSubband = 4;
    private const double FilterReachHertz = 0.65 * SubbandPlan.SpacingHertz / FiltersPerSubband;

    // This much more is read at each end, for the filters to settle and for the last bit's advance.
    private const int MarginSamples = 2 * Signal.SamplesPerBit;
    private const int SyncSamples = SyncWord.Bits * Signal.SamplesPerBit;
    private const int SamplesRead = Signal.SamplesPerSlot + SyncSamples + 2 * MarginSamples;

    // The samples at which a sync word is tried: those of a slot, and a neighbour for the last.
    private const int Starts = MarginSamples + Signal.SamplesPerSlot + 1;

    private static readonly TunedFilter[] FiltersInASubband = TunedFilter.Across(
        Filters.Channel,
        SubbandPlan.SpacingHertz,
        FiltersPerSubband
    );

    private readonly Signal _samples = new(SamplesRead);
    private readonly Signal _filtered = new(SamplesRead);
    private readonly Signal _advances = new(SamplesRead - Signal.SamplesPerBit);
    private readonly float[] _powers = Vectors.Padded(SamplesRead);

    // For each start: the advances under the sync word, each with its bit's sign, as a share of the power under it.
    private readonly Signal _sums = new(Starts);
    private readonly float[] _squaredSums = Vectors.Padded(Starts);

    /// <summary>The places of the sync words whose middles lie in one slot of one subband.</summary>
    public List<Sighting> Find(int subband, long slot)
    {
        long first = slot * Signal.SamplesPerSlot - SyncSamples / 2 - MarginSamples;
        window.Read(subband, first, SamplesRead, into: _samples);

        List<Sighting> found = [];
        foreach (TunedFilter filter in FiltersInASubband)
        {
            _samples.Filtered(filter, into: _filtered).Powers(into: _powers);
            _filtered.TimesConjugate(_filtered, first: Signal.SamplesPerBit, _advances.Length, into: _advances);
            foreach (SyncWord word in words)
            {
                Correlate(word.Signs);
                foreach ((int sample, double hertz) in Suspects(filter))
                {
                    double firstBit = (double)(first + sample) / Signal.SamplesPerBit;
                    var suspect = new HopPlace(firstBit, SyncWord.Bits, window.Plan.Hertz(subband) + hertz, Drift: 0);
                    if (!IsAmong(found, word, suspect) && word.Confirm(window, suspect) is HopPlace place)
                        found.Add(new Sighting(word.Value, place));
                }
            }
        }

        return found;
    }

    private static bool IsAmong(List<Sighting> found, SyncWord word, HopPlace suspect) =>
        found.Exists(other =>
            other.SyncWord == word.Value
            && Math.Abs(other.Place.FirstBit - suspect.FirstBit) < 1
            && Math.Abs(other.Place.Hertz - suspect.Hertz) < SyncWord.ReachHertz
        );

    private void Correlate(float[] signs)
    {
        (float[] advancesI, float[] advancesQ, float[] powers) = (_advances.I, _advances.Q, _powers);
        for (int start = 0; start < Starts; start += Vector<float>.Count)
        {
            Vector<float> i = Vector<float>.Zero;
            Vector<float> q = Vector<float>.Zero;
            var power = new Vector<float>((float)Vectors.Tiny);
            for (int bit = 0; bit < signs.Length; bit++)
            {
                int sample = start + bit * Signal.SamplesPerBit;
                i += new Vector<float>(advancesI, sample) * signs[bit];
                q += new Vector<float>(advancesQ, sample) * signs[bit];
                power += new Vector<float>(powers, sample);
            }

            (i / power).CopyTo(_sums.I, start);
            (q / power).CopyTo(_sums.Q, start);
        }

        _sums.Powers(into: _squaredSums);
    }

    /// <summary>The samples at which a sync word may begin, each with its Hz from the subband's centre.</summary>
    private List<(int Sample, double Hertz)> Suspects(TunedFilter filter)
    {
        List<(int, double)> suspects = [];
        for (int sample = MarginSamples; sample < MarginSamples + Signal.SamplesPerSlot; sample++)
        {
            float score = _squaredSums[sample];
            if (score < LeastAgreement * LeastAgreement)
                continue;
            if (score < _squaredSums[sample - 1] || score <= _squaredSums[sample + 1])
                continue;

            // A 1 advances the phase by a quarter turn. What it advances beyond that is the carrier's doing.
            double expectedTurns = Gmsk.TurnsPerBit + filter.Hertz / Units.BitsPerSecond;
            double excessTurns = (_sums[sample] * Vectors.Turn(-expectedTurns)).Phase / Math.Tau;
            double fromFilter = excessTurns * Units.BitsPerSecond;
            if (Math.Abs(fromFilter) <= FilterReachHertz)
                suspects.Add((sample, filter.Hertz + fromFilter));
        }

        return suspects;
    }

    internal readonly record struct Sighting(uint SyncWord, HopPlace Place);
}
