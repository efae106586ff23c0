namespace OnboardDecoder.Firmware;

/// <summary>
/// The linear-feedback shift register that LR-FHSS transmitters hop by. The high bits of a sequence's number choose its
/// polynomial, and the low bits are a seed that is mixed into each state.
/// </summary>
public static class HopGenerator
{
    /// <summary>The hops that come before the first fragment's.</summary>
    public const int Headers = 3;

    private const int FirstState = 6;
    private const int FirstStateIn1523Kilohertz = 56;

    /// <summary>
    /// Writes <paramref name="count"/> hop positions of a sequence, in frequency order: those of three headers, then
    /// those of the fragments. A column is position × grids + grid.
    /// </summary>
    public static void Fill(DataRate rate, int sequence, byte[] hops, int count)
    {
        int positions = rate.Positions();
        int registerBits = positions == DataRates.PositionsIn336Kilohertz ? 7 : 6;
        int family = sequence >> registerBits;
        int seed = sequence - (family << registerBits);
        int polynomial = registerBits == 7 ? SevenBitPolynomial(family) : SixBitPolynomial(family);
        int state = positions == DataRates.PositionsIn1523Kilohertz ? FirstStateIn1523Kilohertz : FirstState;

        // The register numbers the positions downwards from the middle of the grid, and round its end.
        int centre = positions / 2 + positions;

        // The first hop would be a fourth header's, which LoRaWAN never sends. The register passes through every
        // non-zero state, so a usable one comes within 127 turns.
        int index = -1;
        while (index < count)
        {
            state = (state & 1) != 0 ? (state >> 1) ^ polynomial : state >> 1;
            int number = state == seed ? seed : state ^ seed;
            if (number > positions)
                continue;
            if (index >= 0)
                hops[index] = (byte)((centre - number) % positions);
            index++;
        }
    }

    /// <summary>The polynomials are 33, 45, 48, 51, 54 and 57.</summary>
    private static int SixBitPolynomial(int family) => family == 0 ? 33 : 42 + 3 * family;

    /// <summary>The polynomials are 65, 68, 71 and 72.</summary>
    private static int SevenBitPolynomial(int family) => family == 3 ? 72 : 65 + 3 * family;
}
