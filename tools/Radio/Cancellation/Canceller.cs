using System.Numerics;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>
/// Takes decoded frames out of the window. Each hop is rebuilt from its bits, and given the amplitude and phase that
/// fit best. A hop that it collides with spoils that fit, so it is fitted again once that hop has been taken out too.
/// </summary>
internal sealed class Canceller(Dehopper dehopper, EnergyMap energy)
{
    // Hops that lie further apart than this hardly disturb each other's fit.
    private const double CollisionHertz = 600;

    // A fit is acted on only if it takes away this many times more energy than fitting noise would. So a header that
    // was never sent is left alone.
    private const double LeastSignificance = 3;

    // Hops are fitted on all cores and then subtracted, so many at a time. That bounds the memory that they take.
    private const int HopsAtOnce = 128;

    private readonly SubbandWindow _window = dehopper.Window;

    // The hops that have been cancelled and are still in the window, by their nearest subband.
    private readonly List<PlacedHop>[] _cancelled =
    [
        .. Enumerable.Range(0, dehopper.Window.Plan.Count).Select(_ => new List<PlacedHop>()),
    ];

    public void Cancel(IEnumerable<RecoveredFrame> frames)
    {
        double oldestBit = _window.FirstSlot * Units.FragmentBits;
        foreach (List<PlacedHop> hops in _cancelled)
            hops.RemoveAll(hop => hop.Place.FirstBit < oldestBit);

        // The strongest go first, since they spoil the fits of the others most.
        List<PlacedHop> fresh = [.. frames.OrderByDescending(frame => frame.Power).SelectMany(HopsInTheWindow)];
        FitAndSubtract(fresh);

        HashSet<PlacedHop> disturbed = [];
        foreach (PlacedHop hop in fresh)
        {
            disturbed.UnionWith(EarlierHopsThatCollideWith(hop));
            _cancelled[hop.Subband].Add(hop);
        }

        FitAndSubtract([.. disturbed]);
        energy.Update();
    }

    private IEnumerable<PlacedHop> HopsInTheWindow(RecoveredFrame frame)
    {
        foreach (SentHop hop in frame.Hops(dehopper.Channel))
        {
            HopPlace place = dehopper.PlaceOf(frame.Place, hop);
            int subband = _window.Plan.Nearest(place.Hertz);
            if (_window.Plan.Has(subband))
                yield return new PlacedHop(place, hop, subband);
        }
    }

    private IEnumerable<PlacedHop> EarlierHopsThatCollideWith(PlacedHop hop)
    {
        int highest = Math.Min(hop.Subband + 1, _cancelled.Length - 1);
        for (int subband = Math.Max(0, hop.Subband - 1); subband <= highest; subband++)
        {
            foreach (PlacedHop other in _cancelled[subband])
            {
                bool overlaps = other.Place.FirstBit < hop.Place.EndBit && hop.Place.FirstBit < other.Place.EndBit;
                if (overlaps && Math.Abs(other.Place.Hertz - hop.Place.Hertz) < CollisionHertz)
                    yield return other;
            }
        }
    }

    private void FitAndSubtract(List<PlacedHop> hops)
    {
        foreach (PlacedHop[] batch in hops.Chunk(HopsAtOnce))
        {
            foreach (Patch patch in Cores.Map(batch, Fit).SelectMany(patches => patches))
            {
                _window.Subtract(patch.Subband, patch.FirstSample, patch.Samples, patch.Gain);
                energy.Touch(patch.Subband, patch.FirstSample, patch.Samples.Length);
            }
        }
    }

    /// <summary>What to subtract for as much of the hop as is still in the window. That may be nothing.</summary>
    private List<Patch> Fit(PlacedHop hop)
    {
        var rebuilt = new RebuiltHop(_window.Plan, hop.Place, hop.Sent);
        Signal inNearest = rebuilt.In(hop.Subband);
        Signal received = _window.Read(hop.Subband, rebuilt.FirstSample, inNearest.Length);
        Complex gain = received.Correlate(inNearest) / inNearest.Energy();

        double noise = energy.Floor(Math.Max(0, hop.Place.MiddleSlot))[_window.Plan.ColumnAt(hop.Place.Hertz)];
        if (Vectors.Power(gain) * hop.Place.Bits <= LeastSignificance * noise)
            return [];

        Patch PatchFor(int subband) =>
            new(subband, rebuilt.FirstSample, subband == hop.Subband ? inNearest : rebuilt.In(subband), gain);

        return [.. rebuilt.Subbands().Select(PatchFor)];
    }

    private sealed class PlacedHop(HopPlace place, SentHop sent, int subband)
    {
        public HopPlace Place => place;

        public SentHop Sent => sent;

        public int Subband => subband;
    }

    private sealed record Patch(int Subband, long FirstSample, Signal Samples, Complex Gain);
}
