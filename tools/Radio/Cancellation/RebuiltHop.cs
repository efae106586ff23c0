namespace OnboardDecoder.Signals;

/// <summary>A hop of amplitude 1, as each subband near it would have received it.</summary>
/// <remarks>
/// The hop is made at twice a subband's sample rate: on its samples, and half way between them. At that rate every
/// second tap of the subbands' filter is 0, but for the one at its centre, so only the second run needs filtering.
/// </remarks>
internal sealed class RebuiltHop
{
    // A subband hears up to 1,140 Hz from its centre, and a hop has all but 0.01% of its power within 760 Hz.
    private const double ReachHertz = 1900;

    // The subbands' filter spreads a hop by half its length at each end.
    private const int MarginSamples = SubbandPlan.FilterBits / 2 * Signal.SamplesPerBit;

    private static readonly float[] FilterAtTwiceTheRate = SubbandPlan.Filter(2 * Signal.SamplesPerBit);
    private static readonly float CentreTap = FilterAtTwiceTheRate[FilterAtTwiceTheRate.Length / 2];
    private static readonly float[] TapsBetween = [.. FilterAtTwiceTheRate.Where((_, tap) => tap % 2 == 1)];

    private readonly SubbandPlan _plan;
    private readonly HopPlace _place;
    private readonly Signal _onSamples;
    private readonly Signal _beforeSamples;

    public RebuiltHop(SubbandPlan plan, HopPlace place, SentHop hop)
    {
        _plan = plan;
        _place = place;
        FirstSample = (long)Math.Floor(place.FirstBit * Signal.SamplesPerBit) - MarginSamples;
        int samples = hop.Bits.Length * Signal.SamplesPerBit + 2 * MarginSamples;
        double firstBit = (double)FirstSample / Signal.SamplesPerBit - place.FirstBit;
        _onSamples = Waveform.Of(hop, firstBit, samples);
        _beforeSamples = Waveform.Of(hop, firstBit - 0.5 / Signal.SamplesPerBit, samples);
    }

    public long FirstSample { get; }

    /// <summary>The subbands in which the hop leaves something.</summary>
    public IEnumerable<int> Subbands()
    {
        int highest = Math.Min(_plan.Nearest(_place.Hertz + ReachHertz), _plan.Count - 1);
        for (int subband = Math.Max(0, _plan.Nearest(_place.Hertz - ReachHertz)); subband <= highest; subband++)
        {
            if (Math.Abs(_plan.Hertz(subband) - _place.Hertz) < ReachHertz)
                yield return subband;
        }
    }

    /// <summary>The hop in one subband, from <see cref="FirstSample"/> on.</summary>
    public Signal In(int subband)
    {
        // The hop's own phase is 0 in its middle. A subband's is 0 at the recording's start.
        double middle = _place.MiddleBit * Signal.SamplesPerBit;
        double turns = -_plan.Hertz(subband) / Signal.SampleRate * middle;
        double hertz = _place.Hertz - _plan.Hertz(subband);

        Signal received = _beforeSamples
            .Moved(middle - FirstSample + 0.5, hertz, _place.Drift, turns)
            .Filtered(TapsBetween);
        received.Add(_onSamples.Moved(middle - FirstSample, hertz, _place.Drift, turns), CentreTap);
        return received;
    }
}
