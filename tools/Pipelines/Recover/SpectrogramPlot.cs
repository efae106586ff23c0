using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Plots;

/// <summary>
/// The start of a recording's spectrogram, with the recovered frames' fragments outlined. It is filled as the recording
/// streams by.
/// </summary>
public sealed class SpectrogramPlot(HopMap hops, ChannelPlacement placement)
{
    public const int MaxSeconds = 30;

    // An outline is about three columns high, so that it does not hide its fragment.
    private const double OutlineReachKilohertz = 0.7;

    private static readonly double PartSeconds = Units.SlotSeconds / FlagDetector.PartsPerSlot;

    private readonly List<float[]> _parts = [];
    private readonly List<RecoveredFrame> _frames = [];

    public void AddPart(ReadOnlySpan<float> energies)
    {
        if (_parts.Count * PartSeconds < MaxSeconds)
            _parts.Add(energies.ToArray());
    }

    public void AddFrame(RecoveredFrame frame)
    {
        if (frame.Seconds < MaxSeconds)
            _frames.Add(frame);
    }

    public void Save(OutputFile file)
    {
        double seconds = _parts.Count * PartSeconds;
        string scope = seconds < MaxSeconds ? "" : $" in the first {MaxSeconds} s";
        string title = $"{_frames.Count:N0} payloads recovered{scope}: their fragments are outlined";

        // A column reaches half its width to each side of its centre.
        double lowestEdge = -placement.Guard - 0.5;
        var extent = new Patch(0, seconds, Kilohertz(lowestEdge), Kilohertz(lowestEdge + placement.Columns));
        new SpectrogramPicture(title, _parts, extent, _frames.ConvertAll(Outlines)).Save(file);
    }

    private Patch[] Outlines(RecoveredFrame frame)
    {
        double frameEnd = frame.EndSeconds(frame.Rate ?? placement.Rate);
        var outlines = new Patch[frame.Fragments];
        for (int fragment = 0; fragment < frame.Fragments; fragment++)
        {
            double start = frame.Seconds + fragment * Units.SlotSeconds;
            double end = Math.Min(frameEnd, start + Units.SlotSeconds);
            double offsetHertz = frame.Place.Hertz + frame.Place.DriftAt(fragment);
            double middle = Kilohertz(hops.Column(frame.Place.Sequence, fragment)) + offsetHertz / 1000;
            outlines[fragment] = new Patch(start, end, middle - OutlineReachKilohertz, middle + OutlineReachKilohertz);
        }

        return outlines;
    }

    private double Kilohertz(double column) => ChannelPlacement.Hertz(placement.Rate, column) / 1000;
}
