namespace OnboardDecoder.Firmware;

/// <summary>The LFSR that LR-FHSS transmitters hop by.</summary>
public static class HopGenerator
{
    /// <summary>The hops that come before the first fragment's.</summary>
    public const int Headers = 3;

    /// <summary>
    /// Writes <paramref name="count"/> hop positions of a sequence, in frequency order: those of three headers, then
    /// those of the fragments. A column is position × grids + grid.
    /// </summary>
    public static void Fill(DataRate rate, int sequence, byte[] hops, int count)
    {
        int positions = rate.Positions();
        bool sevenBits = positions == 86;
        int polynomial = sevenBits ? SevenBitPolynomial(sequence >> 7) : SixBitPolynomial(sequence >> 6);
        int seed = sequence & (sevenBits ? 127 : 63);
        int state = positions == 60 ? 56 : 6;
        int centre = positions / 2 + positions;

        // The first hop would be a fourth header's, which LoRaWAN never sends. The register passes through every
        // non-zero state, so a usable one comes within 127 turns.
        for (int index = -1; index < count; )
        {
            state = (state & 1) != 0 ? state >> 1 ^ polynomial : state >> 1;
            int number = state == seed ? seed : state ^ seed;
            if (number > positions)
                continue;
            if (index >= 0)
                hops[index] = (byte)((centre - number) % positions);
            index++;
        }
    }

    private static int SixBitPolynomial(int family) => family == 0 ? 33 : 42 + 3 * family;

    private static int SevenBitPolynomial(int family) => family == 3 ? 72 : 65 + 3 * family;
}
