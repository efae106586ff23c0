using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;
using static OnboardDecoder.Ground.Units;

namespace OnboardDecoder.Simulation;

/// <summary>One frame as a transmitter sends it.</summary>
/// <param name="Start">Slots from the recording's start to the first fragment.</param>
/// <param name="Offset">Columns above grid 0 at the first fragment.</param>
/// <param name="Drift">Hz/s.</param>
/// <param name="Power">Relative to the weakest frame.</param>
public sealed record Transmission(DataRate Rate, double Start, int Sequence, double Offset, double Drift, double Power, byte[] Payload)
{
    public int Fragments => PayloadCode.Fragments(Rate, Payload.Length);

    public Frame Truth => new((long)Math.Round(Start), Sequence, (int)Math.Round(Offset), Fragments)
    {
        DriftHertzPerSecond = (short)Math.Round(Drift),
        DataRate = (byte)Rate,
    };

    /// <summary>Each header and fragment: its number, its first bit counted from the first fragment's, and its length in bits.</summary>
    public IEnumerable<(int Hop, int FirstBit, int Bits)> Hops() => Enumerable.Range(-Rate.Headers(), Rate.Headers() + Fragments).Select(hop =>
        hop < 0 ? (hop, hop * HeaderBits, HeaderBits) : (hop, hop * FragmentBits, Math.Min(FragmentBits, PayloadCode.AirBits(Rate, Payload.Length) - hop * FragmentBits)));

    /// <summary>Columns above a hop's place on grid 0, so many slots after the first fragment began. The second header from the last is half a column higher.</summary>
    public double OffsetAt(int hop, double slots) => Offset + (hop == -2 ? 0.5 : 0) + Drift * slots * SlotSeconds / ColumnHertz;
}
