using OnboardDecoder.Recordings;

namespace OnboardDecoder.Ground;

/// <summary>The cells that some frames of real air occupy, and how they would disturb another frame.</summary>
internal sealed class AirCells(HopMap hops)
{
    // A hop's time and frequency are known only to the nearest slot and column. Two hops in one cell surely overlap.
    // For each of the two directions in which they lie a cell apart, the chance that they overlap is halved.
    private const double OverlapChanceOneApart = 0.5;

    private readonly Dictionary<(int Channel, long Slot, int Column), int> _hopsInCell = [];

    public void Add(Frame frame) => Count(frame, change: 1);

    public void Remove(Frame frame) => Count(frame, change: -1);

    /// <summary>The fragments that fewer than one of the added hops is expected to overlap.</summary>
    public int CleanFragments(Frame frame)
    {
        int clean = 0;
        for (int fragment = 0; fragment < frame.Fragments; fragment++)
        {
            HopCells place = HopCells.Of(hops, frame, fragment);
            if (ExpectedOverlaps(frame.Channel, place.FirstSlot, place.Column) < 1)
                clean++;
        }

        return clean;
    }

    private double ExpectedOverlaps(int channel, long slot, int column)
    {
        static double Chance(int cellsApart) => cellsApart == 0 ? 1 : OverlapChanceOneApart;

        double overlaps = 0;
        for (int slotsApart = -1; slotsApart <= 1; slotsApart++)
        {
            for (int columnsApart = -1; columnsApart <= 1; columnsApart++)
            {
                int others = _hopsInCell.GetValueOrDefault((channel, slot + slotsApart, column + columnsApart));
                overlaps += others * Chance(slotsApart) * Chance(columnsApart);
            }
        }

        return overlaps;
    }

    private void Count(Frame frame, int change)
    {
        for (int hop = -HopCells.HeadersOf(frame); hop < frame.Fragments; hop++)
        {
            HopCells place = HopCells.Of(hops, frame, hop);
            for (long slot = place.FirstSlot; slot <= place.LastSlot; slot++)
            {
                var cell = (frame.Channel, slot, place.Column);
                int count = _hopsInCell.GetValueOrDefault(cell) + change;
                if (count == 0)
                    _hopsInCell.Remove(cell);
                else
                    _hopsInCell[cell] = count;
            }
        }
    }
}
