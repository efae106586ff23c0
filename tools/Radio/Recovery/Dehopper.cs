using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>Finds a frame's hops in time and frequency, and cuts them out of the window.</summary>
/// <param name="settings">Those of the channel, which matters only to frames that no header has described.</param>
internal sealed class Dehopper(SubbandWindow window, DecoderSettings settings)
{
    public SubbandWindow Window => window;

    /// <summary>Either of the channel's rates.</summary>
    public DataRate Channel { get; } = settings.DataRate;

    public Layout ChannelLayout { get; } = Layout.Of(settings.DataRate);

    /// <summary>The channel's columns, guard included.</summary>
    public int ChannelColumns => ChannelLayout.Columns + 2 * settings.Guard;

    /// <summary>Columns from the window's centre up to the channel's.</summary>
    public int CentreColumn { get; init; }

    public int Sequences => ChannelLayout.Sequences;

    public Layout LayoutOf(Alignment frame) => frame.Layout ?? ChannelLayout;

    /// <summary>Hz from the centre of a frame's hops to one of them.</summary>
    public double HopHertz(Alignment frame, int hop) => LayoutOf(frame).HopHertz(frame.Sequence, hop);

    /// <summary>Whether a frame at this frequency is on one of the channel's grids, or within its guard.</summary>
    public bool IsWithinGuard(double hertz)
    {
        // A frame is still heard a little beyond the outermost column.
        const int SlackColumns = 2;
        double columns = hertz / Units.ColumnHertz - CentreColumn;
        return columns >= -settings.Guard - SlackColumns && columns < settings.Grids + settings.Guard + SlackColumns;
    }

    public HopPlace PlaceOf(Alignment frame, int hop) => PlaceOf(frame, hop, Hop.WholeBits(hop));

    public HopPlace PlaceOf(Alignment frame, SentHop hop) => PlaceOf(frame, hop.Number, hop.Bits.Length);

    /// <summary>The first so many fragments, each with <paramref name="marginBits"/> before and after it.</summary>
    public Signal[] Cut(Alignment frame, int fragments, int marginBits)
    {
        var cuts = new Signal[fragments];
        for (int fragment = 0; fragment < fragments; fragment++)
            cuts[fragment] = window.Cut(PlaceOf(frame, fragment).Widened(marginBits));
        return cuts;
    }

    private HopPlace PlaceOf(Alignment frame, int hop, int bits)
    {
        double middleSeconds = (Hop.FirstBit(hop) + bits / 2.0) / Units.BitsPerSecond;
        double hopHertz = HopHertz(frame, hop) * (1 + frame.Stretch);
        double hertz = hopHertz + frame.Hertz + frame.Drift * middleSeconds;
        return new HopPlace(frame.Start + Hop.FirstBit(hop), bits, hertz, frame.Drift);
    }
}
