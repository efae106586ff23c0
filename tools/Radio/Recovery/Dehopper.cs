using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>Finds a frame's hops in time and frequency, and cuts them out of the window.</summary>
internal sealed class Dehopper(SubbandWindow window, DecoderSettings settings)
{
    private readonly HopMap _hops = new(settings);

    public SubbandWindow Window => window;

    /// <summary>Either of the channel's rates.</summary>
    public DataRate Channel { get; } = settings.DataRate;

    public int Sequences => _hops.Sequences;

    /// <summary>Hz from the channel's centre to a hop's place on grid 0.</summary>
    public double HopHertz(int sequence, int hop) =>
        ChannelPlacement.Hertz(Channel, _hops.Column(sequence, hop) + Hop.RaisedColumns(hop));

    /// <summary>Whether a frame that lies so far above grid 0 is on a grid, or within the guard beside them.</summary>
    public bool IsWithinGuard(double hertz)
    {
        // A frame is still heard a little beyond the outermost column.
        const int SlackColumns = 2;
        double columns = hertz / Units.ColumnHertz;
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
        double hopHertz = HopHertz(frame.Sequence, hop) * (1 + frame.Stretch);
        double hertz = hopHertz + frame.Hertz + frame.Drift * middleSeconds;
        return new HopPlace(frame.Start + Hop.FirstBit(hop), bits, hertz, frame.Drift);
    }
}
