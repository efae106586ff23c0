using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>Frames of one layout that lie no further apart than their grids and Doppler can explain.</summary>
internal sealed class HeardChannel(Layout layout, double firstHertz)
{
    private double _lowestHertz = firstHertz;
    private double _highestHertz = firstHertz;

    public Layout Layout => layout;

    public int Frames { get; private set; }

    /// <summary>The slot in which its latest frame began.</summary>
    public double LatestSlot { get; private set; }

    public SortedSet<uint> SyncWords { get; } = [];

    public SortedSet<CodeRate> CodeRates { get; } = [];

    /// <summary>The fastest fall in Hz/s among its frames, as a positive number.</summary>
    public double FastestFall { get; private set; }

    public double FastestRise { get; private set; }

    /// <summary>
    /// From the window's centre to the channel's grid 0. No frame says which grid it is on, so they are taken to lie
    /// evenly around the middle one.
    /// </summary>
    public double CentreHertz => MiddleHertz - GridsHertz / 2;

    /// <summary>From the window's centre to half way between the lowest frame's and the highest's.</summary>
    public double MiddleHertz => (_lowestHertz + _highestHertz) / 2;

    /// <summary>
    /// The guard for the frames beyond the grids or, if they do not fill them, for the centre's doubt.
    /// </summary>
    public double NeededGuardHertz => Math.Abs(_highestHertz - _lowestHertz - GridsHertz) / 2;

    private double GridsHertz => (layout.Grids - 1) * Units.ColumnHertz;

    public bool CanHold(Alignment frame)
    {
        double span = Math.Max(_highestHertz, frame.Hertz) - Math.Min(_lowestHertz, frame.Hertz);
        return frame.Layout == layout && span <= GridsHertz + 2 * ChannelPlacement.DopplerGuard * Units.ColumnHertz;
    }

    public void Add(RecoveredFrame frame)
    {
        Frames++;
        _lowestHertz = Math.Min(_lowestHertz, frame.Place.Hertz);
        _highestHertz = Math.Max(_highestHertz, frame.Place.Hertz);
        LatestSlot = Math.Max(LatestSlot, frame.Place.Start / Units.FragmentBits);
        FastestFall = Math.Max(FastestFall, -frame.Place.Drift);
        FastestRise = Math.Max(FastestRise, frame.Place.Drift);
        CodeRates.Add(frame.CodeRate!.Value);
        if (frame.SyncWord is uint syncWord)
            SyncWords.Add(syncWord);
    }
}
