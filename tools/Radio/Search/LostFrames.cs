namespace OnboardDecoder.Signals;

/// <summary>
/// Counts the headers that gave no payload, each frame once. A header that noise could have made is left out.
/// </summary>
internal sealed class LostFrames(Dehopper dehopper, EnergyMap energy)
{
    // Below this many times the noise, a header's cell shows a signal too weak for the faster code rates.
    private const float WeakBelow = 4;

    // A fragment's cell holds another signal if it has this many times its header's energy.
    private const float CollidedAbove = 3;

    // In a channel with a greater share of strong cells, collisions explain most losses.
    private const double CrowdedAbove = 0.08;

    // The share of its fragments whose loss can explain a frame's.
    private const double HarmfulShare = 0.15;

    private readonly SortedDictionary<LossCause, int> _counts = [];

    // The latest frames that have been accounted for, so that their echoes are not.
    private readonly List<Announcement> _settled = [];

    /// <summary>The frames that were tried in vain, for each cause that has any.</summary>
    public IReadOnlyDictionary<LossCause, int> Counts => _counts;

    /// <summary>The frames that lay beyond the channel's guard, and were not tried.</summary>
    public int Strays { get; private set; }

    /// <summary>Hz from the channel's centre to those of the lowest and the highest of them.</summary>
    public (double Lowest, double Highest) StrayHertz { get; private set; } = (double.MaxValue, double.MinValue);

    public void NoteDecoded(Announcement frame) => Settle(frame);

    /// <summary>The window must still hold the frame.</summary>
    public void NoteFailed(Announcement frame)
    {
        if (!frame.IsSure || !Settle(frame))
            return;

        LossCause cause = CauseOf(frame);
        _counts[cause] = _counts.GetValueOrDefault(cause) + 1;
    }

    public void NoteStray(Announcement frame)
    {
        if (!frame.IsSure || !Settle(frame))
            return;

        Strays++;
        StrayHertz = (Math.Min(StrayHertz.Lowest, frame.Place.Hertz), Math.Max(StrayHertz.Highest, frame.Place.Hertz));
    }

    /// <summary>Returns whether the frame is new.</summary>
    private bool Settle(Announcement frame)
    {
        _settled.RemoveAll(other => other.StartSlot < frame.StartSlot - WindowSearch.WindowSlots);
        bool isNew = !_settled.Exists(frame.Echoes);
        _settled.Add(frame);
        return isNew;
    }

    private LossCause CauseOf(Announcement frame)
    {
        SubbandPlan plan = dehopper.Window.Plan;
        HopPlace[] fragments =
        [
            .. Enumerable.Range(0, frame.Header.Fragments).Select(fragment => dehopper.PlaceOf(frame.Place, fragment)),
        ];
        bool HoldsForMany(Func<HopPlace, bool> test) => fragments.Count(test) > HarmfulShare * fragments.Length;

        if (frame.EndSlot > dehopper.Window.EndSlot)
            return LossCause.CutOff;
        if (HoldsForMany(fragment => !plan.Has(plan.Nearest(fragment.Hertz))))
            return LossCause.OutOfBand;

        float headerEnergy = energy.LeftAt(frame.Heard);
        bool isCovered = HoldsForMany(fragment => energy.LeftAt(fragment) > CollidedAbove * headerEnergy);
        if (isCovered || StrongShare(frame) > CrowdedAbove)
            return LossCause.Collided;

        float noise = energy.Floor(frame.Heard.MiddleSlot)[plan.ColumnAt(frame.Heard.Hertz)];
        return headerEnergy < WeakBelow * noise ? LossCause.Weak : LossCause.Displaced;
    }

    /// <summary>The share of the cells in the frame's channel and slots that rival its header.</summary>
    private double StrongShare(Announcement frame)
    {
        SubbandPlan plan = dehopper.Window.Plan;
        double halfWidth = dehopper.LayoutOf(frame.Place).WidthHertz / 2;
        int lowest = plan.ColumnAt(frame.Place.Hertz - halfWidth);
        int highest = plan.ColumnAt(frame.Place.Hertz + halfWidth);
        float rivalEnergy = energy.LeftAt(frame.Heard) / CollidedAbove;

        int strong = 0;
        for (long slot = (long)frame.StartSlot; slot < (long)frame.EndSlot; slot++)
        {
            float[] arrived = energy.Arrived(slot);
            float[] floor = energy.Floor(slot);
            for (int column = lowest; column <= highest; column++)
                strong += arrived[column] > Math.Max(rivalEnergy, WeakBelow * floor[column]) ? 1 : 0;
        }

        return (double)strong / (frame.Header.Fragments * (highest - lowest + 1));
    }
}
