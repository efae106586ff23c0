using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>The bits of one header or fragment, guard bits included.</summary>
/// <param name="Number">See <see cref="Hop"/>.</param>
internal sealed record SentHop(int Number, bool[] Bits)
{
    /// <summary>
    /// A real transmitter's carrier is on, without modulation, for so many bits before its first header. That is 7 ms
    /// before the time at which it would have hopped there.
    /// </summary>
    public const int LeadInBits = 3;

    // Measured on SX126x transmitters: they leave a carrier 1.15 ms into the next hop's first guard bit, and are silent
    // for 0.316 ms.
    private const double RealSwitchBits = 1.15e-3 * Units.BitsPerSecond;
    private const double RealGapBits = 0.316e-3 * Units.BitsPerSecond;

    /// <summary>The hop's carrier comes on so many bits after its first bit begins.</summary>
    public double LateStart { get; init; }

    /// <summary>The carrier stays on for this part of the next hop's first guard bit, which is a 0.</summary>
    public double LateEnd { get; init; }

    /// <summary>A frame's hops as a real transmitter times them.</summary>
    public static List<SentHop> WithRealEdges(List<SentHop> hops) =>
        hops.ConvertAll(hop =>
            hop with
            {
                LateStart = hop.Number == hops[0].Number ? 0 : RealSwitchBits + RealGapBits,
                LateEnd = hop.Number == hops[^1].Number ? 0 : RealSwitchBits,
            }
        );
}
