using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Simulation;

/// <summary>
/// The energy in each cell of the next few slots. A hop's energy is shared among the cells that it overlaps in time and
/// frequency. A whole fragment of the weakest frame has an energy of 1.
/// </summary>
internal sealed class EnergyRing(DecoderSettings settings)
{
    // More than the longest frame with its headers.
    private const int Slots = 64;

    // A spare column on each side takes the energy that spills over the matrix's edge.
    private const int SpareColumns = 1;

    private readonly HopMap _hops = new(settings);
    private readonly int _firstChannelColumn = SpareColumns + settings.Guard;
    private readonly float[,] _energy = new float[Slots, settings.Columns + 2 * SpareColumns];

    public void Add(Transmission frame, bool omitsHeaders)
    {
        foreach ((int hop, int firstBit, int bits) in frame.HopsSent(omitsHeaders))
        {
            double fromSlot = frame.Start + (double)firstBit / Units.FragmentBits;
            double toSlot = fromSlot + (double)bits / Units.FragmentBits;
            double offset = frame.OffsetAt(hop, (fromSlot + toSlot) / 2 - frame.Start);
            double column = _firstChannelColumn + _hops.Column(frame.Sequence, hop) + offset;
            Spread(frame.Power, fromSlot, toSlot, column);
        }
    }

    /// <summary>Returns a cell's energy, and empties the cell for a later slot.</summary>
    public float Take(int slot, int column)
    {
        ref float cell = ref _energy[slot % Slots, SpareColumns + column];
        float energy = cell;
        cell = 0;
        return energy;
    }

    private void Spread(double power, double fromSlot, double toSlot, double column)
    {
        int lastColumn = _energy.GetLength(1) - 1;
        int lower = Math.Clamp((int)Math.Floor(column), 0, lastColumn - 1);
        int upper = lower + 1;
        for (int slot = (int)fromSlot; slot < toSlot; slot++)
        {
            double slotsOfOverlap = Math.Min(toSlot, slot + 1) - Math.Max(fromSlot, slot);
            double energy = power * slotsOfOverlap;
            _energy[slot % Slots, lower] += (float)(energy * (upper - column));
            _energy[slot % Slots, upper] += (float)(energy * (column - lower));
        }
    }
}
