using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Plots;

/// <summary>
/// A span of a recording's spectrogram, with the recovered frames' headers and fragments marked. It is filled as the
/// recording streams by.
/// </summary>
public sealed class SpectrogramPlot(HopMap hops, ChannelPlacement placement)
{
    public const int MaxSeconds = 30;

    // An outline is about three columns high, so that it does not hide its fragment.
    private const double OutlineReachKilohertz = 0.7;

    private const double HeaderSeconds = Units.HeaderBits / Units.BitsPerSecond;

    // A header is as strong as its frame's fragments, to within this factor for noise and for other frames' hops.
    private const double LevelTolerance = 2;

    // A header with less than this share of its frame's level was not sent, or did not arrive.
    private const double AbsentShare = 0.2;

    private static readonly double PartSeconds = Units.SlotSeconds / FlagDetector.PartsPerSlot;

    private readonly List<float[]> _parts = [];
    private readonly List<RecoveredFrame> _frames = [];
    private long _partsSeen;
    private long _framesSeen;

    internal PlotSpan Span { get; init; }

    /// <summary>Is told which span was drawn, if that is not what the user would expect.</summary>
    internal TextWriter? Messages { get; init; }

    private long FirstPart => (long)(Span.From / PartSeconds);

    private double KeptUntil => Span.EndWithin(MaxSeconds);

    public void AddPart(ReadOnlySpan<float> energies)
    {
        if (_partsSeen >= FirstPart && _partsSeen * PartSeconds < KeptUntil)
            _parts.Add(energies.ToArray());
        _partsSeen++;
    }

    public void AddFrame(RecoveredFrame frame)
    {
        _framesSeen++;
        double earliestHeader = frame.Seconds - FrameLimits.MostHeaders * HeaderSeconds;
        if (earliestHeader < KeptUntil && EndOf(frame) > Span.From)
            _frames.Add(frame);
    }

    public void Save(OutputFile file)
    {
        double inputSeconds = _partsSeen * PartSeconds;
        Span.RequireReachedBy(inputSeconds);
        ShownSpan shown = Span.Choose(Math.Min(inputSeconds, KeptUntil), _frames.Select(frame => frame.Seconds));
        List<FramePatches> frames =
        [
            .. _frames.Select(PatchesOf).Where(frame => shown.Overlaps(frame.Time.Start, frame.Time.End)),
        ];

        int first = PartAt(shown.From);
        int end = Math.Min(_parts.Count, PartAt(shown.To) + 1);

        // A column reaches half its width to each side of its centre.
        double lowestEdge = -placement.Guard - 0.5;
        var extent = new Patch(
            (FirstPart + first) * PartSeconds,
            (FirstPart + end) * PartSeconds,
            Kilohertz(lowestEdge),
            Kilohertz(lowestEdge + placement.Columns)
        );
        string title = $"{_framesSeen:N0} payloads recovered in all, {frames.Count:N0} of them in view: {shown}";
        new SpectrogramPicture(title, _parts[first..end], extent, frames).Save(file);

        if (shown.Explain(isCut: Span.To == null && inputSeconds > KeptUntil) is string explanation)
            Messages?.WriteLine(explanation);
    }

    /// <summary>Where a frame's hops lie, as they are drawn.</summary>
    internal FramePatches PatchesOf(RecoveredFrame frame)
    {
        Patch[] fragments = [.. Enumerable.Range(0, frame.Fragments).Select(hop => PatchOf(frame, hop))];
        return new FramePatches(HeadersOf(frame, LevelAlong(fragments)), fragments);
    }

    /// <summary>
    /// Nothing says how many headers a frame had, so the spectrogram decides. Those that its rate usually has are drawn
    /// unless they left no energy. An earlier one must follow on and be as strong as the frame, or it is another's hop.
    /// </summary>
    private Patch[] HeadersOf(RecoveredFrame frame, double? frameLevel)
    {
        int usual = (frame.Rate ?? placement.Rate).Headers();
        List<Patch> headers = [];
        for (int count = 1; count <= FrameLimits.MostHeaders; count++)
        {
            Patch header = PatchOf(frame, -count);
            double? ratio = LevelAlong([header]) / frameLevel;
            bool isAbsent = ratio < AbsentShare;
            bool followsOn = headers.Count == count - 1 && ratio is > 1 / LevelTolerance and < LevelTolerance;
            if (count <= usual ? !isAbsent : followsOn)
                headers.Insert(0, header);
        }

        return [.. headers];
    }

    /// <param name="hop">A fragment's number or, if negative, a header's.</param>
    private Patch PatchOf(RecoveredFrame frame, int hop)
    {
        double seconds = hop < 0 ? HeaderSeconds : Units.SlotSeconds;
        double start = frame.Seconds + hop * seconds;
        double end = Math.Min(EndOf(frame), start + seconds);
        double offsetHertz = frame.Place.Hertz + frame.Place.Drift * (hop + 0.5) * seconds;
        double hopKilohertz = frame.Place.Layout is Layout layout
            ? layout.ColumnHertz(layout.Column(frame.Place.Sequence, hop)) / 1000
            : Kilohertz(hops.Column(frame.Place.Sequence, hop));
        double middle = hopKilohertz + offsetHertz / 1000;
        return new Patch(start, end, middle - OutlineReachKilohertz, middle + OutlineReachKilohertz);
    }

    /// <summary>
    /// The energy along some hops, or null if none of them lies in what was kept. Other frames only add energy, so the
    /// lower quartile is taken.
    /// </summary>
    private double? LevelAlong(Patch[] patches)
    {
        List<float> levels = [];
        foreach (Patch patch in patches)
        {
            double columnsUp = (patch.MiddleKilohertz - Kilohertz(-placement.Guard)) * 1000 / Units.ColumnHertz;

            // A hop between two columns shares its energy between them.
            int below = Math.Clamp((int)Math.Floor(columnsUp), 0, placement.Columns - 2);
            int end = Math.Min(_parts.Count, PartAt(patch.EndSeconds));
            for (int part = Math.Max(0, PartAt(patch.StartSeconds) + 1); part < end; part++)
                levels.Add(_parts[part][below] + _parts[part][below + 1]);
        }

        levels.Sort();
        return levels.Count == 0 ? null : levels[levels.Count / 4];
    }

    private int PartAt(double seconds) => (int)((long)Math.Floor(seconds / PartSeconds) - FirstPart);

    private double EndOf(RecoveredFrame frame) => frame.EndSeconds(frame.Rate ?? placement.Rate);

    private double Kilohertz(double column) => ChannelPlacement.Hertz(placement.Rate, column) / 1000;
}
