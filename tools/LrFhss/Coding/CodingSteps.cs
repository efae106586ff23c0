using System.Numerics;

namespace OnboardDecoder.Signals;

/// <summary>What the header's and the payload's codes are both built from. The parameters are those of Semtech's sx126x_driver 2.3.2.</summary>
internal static class CodingSteps
{
    public static bool[] Bits(IEnumerable<byte> bytes) =>
        [.. bytes.SelectMany(value => Enumerable.Range(0, 8).Select(bit => (value << bit & 0x80) != 0))];

    /// <summary>A CRC that starts from all ones, most significant bit first.</summary>
    public static int Crc(ReadOnlySpan<byte> bytes, int width, int polynomial)
    {
        int mask = (1 << width) - 1,
            crc = mask;
        foreach (byte value in bytes)
        {
            crc ^= value << (width - 8);
            for (int bit = 0; bit < 8; bit++)
                crc = (crc << 1 ^ (crc >> (width - 1)) * polynomial) & mask;
        }

        return crc;
    }

    /// <summary>One output for each set of taps and each input. In the register, the newest bit is the lowest.</summary>
    public static bool[] Convolve(IEnumerable<bool> bits, int[] taps)
    {
        int register = 0;
        List<bool> coded = [];
        foreach (bool bit in bits)
        {
            register = register << 1 | (bit ? 1 : 0);
            foreach (int tap in taps)
                coded.Add(Parity(register & tap));
        }

        return [.. coded];
    }

    public static bool Parity(int bits) => (BitOperations.PopCount((uint)bits) & 1) != 0;

    /// <summary>
    /// The coded bit that each sent bit is. With r the square root of the count, rounded up, the bits stand in rows of 2r
    /// and are read by columns: every (r / 2)th, then those one further on, and so forth.
    /// </summary>
    public static int[] Interleaving(int count)
    {
        int root = (int)Math.Ceiling(Math.Sqrt(count));
        int[] order = new int[count];
        int sent = 0;
        for (int round = 0; round < root / 2; round++)
        {
            for (int column = round; column < 2 * root; column += root / 2)
            {
                for (int bit = column; bit < count; bit += 2 * root)
                    order[sent++] = bit;
            }
        }

        return order;
    }
}
