using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Ground;

/// <summary>The cells that hold most of one header or fragment of a found frame. The guard is not counted.</summary>
internal readonly record struct HopCells(long FirstSlot, long LastSlot, int Column)
{
    private const double SlotsPerHeader = (double)Units.HeaderBits / Units.FragmentBits;

    /// <summary>The header replicas before the payload. A frame of unknown rate is taken to have none.</summary>
    public static int HeadersOf(Frame frame) => frame.DataRate is byte rate ? ((DataRate)rate).Headers() : 0;

    /// <param name="hop">A fragment's number or, if negative, a header's.</param>
    public static HopCells Of(HopMap hops, Frame frame, int hop)
    {
        if (hop >= 0)
            return new HopCells(frame.Slot + hop, frame.Slot + hop, (int)Math.Round(hops.DriftedColumn(frame, hop)));

        double from = hop * SlotsPerHeader;
        double to = from + SlotsPerHeader;
        double middleSeconds = (from + to) / 2 * Units.SlotSeconds;
        double driftColumns = (frame.DriftHertzPerSecond ?? 0) * middleSeconds / Units.ColumnHertz;
        int column = (int)Math.Round(hops.Column(frame, hop) + driftColumns);
        return new HopCells(frame.Slot + (int)Math.Round(from), frame.Slot + (int)Math.Round(to) - 1, column);
    }
}
