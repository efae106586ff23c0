using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>A stretch of time on one carrier, such as a header or a fragment.</summary>
/// <param name="FirstBit">Bits from the recording's start.</param>
/// <param name="Hertz">The carrier in the middle of the stretch, from the channel's centre.</param>
/// <param name="Drift">Hz/s.</param>
internal readonly record struct HopPlace(double FirstBit, int Bits, double Hertz, double Drift)
{
    public double MiddleBit => FirstBit + Bits / 2.0;

    public double EndBit => FirstBit + Bits;

    public long MiddleSlot => (long)Math.Floor(MiddleBit / Units.FragmentBits);

    /// <summary>The same with so many bits more at each end.</summary>
    public HopPlace Widened(int bits) => this with { FirstBit = FirstBit - bits, Bits = Bits + 2 * bits };
}
