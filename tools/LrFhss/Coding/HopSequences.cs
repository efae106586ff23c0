using System.Numerics;

namespace OnboardDecoder.Signals;

/// <summary>
/// The hop sequences of every layout. The firmware's own generator knows only LoRaWAN's three. Both follow the radio's
/// linear-feedback shift register: the high bits of a sequence's number choose its polynomial, and the low bits are a
/// seed that is mixed into each state.
/// </summary>
internal static class HopSequences
{
    private const int MostPositions = 403;
    private const int ShortestRegisterBits = 6;

    private const int UsualFirstState = 6;
    private const int FirstStateOf60Or62Positions = 56;

    // For registers of 6, 7, 8 and 9 bits.
    private static readonly int[][] Polynomials =
    [
        [33, 45, 48, 51, 54, 57],
        [65, 68, 71, 72],
        [142, 149],
        [264],
    ];

    // By positions and sequence, each made when it is first needed. Two threads that race make equal tables.
    private static readonly short[][]?[] Periods = new short[MostPositions + 1][][];

    /// <summary>How many sequences a grid of so many positions has.</summary>
    public static int CountFor(int positions)
    {
        int registerBits = RegisterBits(positions);
        return Polynomials[registerBits - ShortestRegisterBits].Length << registerBits;
    }

    /// <summary>The radio's number for a hop's position, from 0. It is not the order of frequency.</summary>
    /// <param name="hop">A fragment's number or, if negative, a header's.</param>
    public static int Number(int positions, int sequence, int hop)
    {
        short[][] periods = Periods[positions] ??= AllPeriods(positions);
        return periods[sequence][(FrameLimits.MostHeaders + hop) % positions];
    }

    private static int RegisterBits(int positions) =>
        Math.Max(ShortestRegisterBits, BitOperations.Log2((uint)positions) + 1);

    private static short[][] AllPeriods(int positions) =>
        [.. Enumerable.Range(0, CountFor(positions)).Select(sequence => Period(positions, sequence))];

    /// <summary>A sequence visits every position once, and then repeats.</summary>
    private static short[] Period(int positions, int sequence)
    {
        int registerBits = RegisterBits(positions);
        (int family, int seed) = Math.DivRem(sequence, 1 << registerBits);
        int polynomial = Polynomials[registerBits - ShortestRegisterBits][family];
        int state = positions is 60 or 62 ? FirstStateOf60Or62Positions : UsualFirstState;

        short[] numbers = new short[positions];
        int found = 0;
        while (found < positions)
        {
            state = (state & 1) != 0 ? (state >> 1) ^ polynomial : state >> 1;
            int countedFromOne = state == seed ? seed : state ^ seed;
            if (countedFromOne <= positions)
                numbers[found++] = (short)(countedFromOne - 1);
        }

        return numbers;
    }
}
