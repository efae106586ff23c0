using System.Numerics;

namespace OnboardDecoder.Signals;

/// <summary>
/// What the header's and the payload's codes are both built from. The parameters of both are those of Semtech's
/// sx126x_driver 2.3.2.
/// </summary>
internal static class CodingSteps
{
    /// <summary>The bits of each byte, most significant first.</summary>
    public static bool[] Bits(ReadOnlySpan<byte> bytes)
    {
        bool[] bits = new bool[8 * bytes.Length];
        for (int bit = 0; bit < bits.Length; bit++)
        {
            int mask = 0x80 >> (bit % 8);
            bits[bit] = (bytes[bit / 8] & mask) != 0;
        }

        return bits;
    }

    /// <summary>A CRC that starts from all ones, most significant bit first.</summary>
    public static int Crc(ReadOnlySpan<byte> bytes, int width, int polynomial)
    {
        int allOnes = (1 << width) - 1;
        int crc = allOnes;
        foreach (byte value in bytes)
        {
            crc ^= value << (width - 8);
            for (int bit = 0; bit < 8; bit++)
            {
                int topBit = crc >> (width - 1);
                crc = ((crc << 1) ^ (topBit * polynomial)) & allOnes;
            }
        }

        return crc;
    }

    /// <summary>One output for each set of taps and each input. The register's newest bit is its lowest.</summary>
    public static bool[] Convolve(IEnumerable<bool> bits, int[] taps)
    {
        int register = 0;
        List<bool> coded = [];
        foreach (bool bit in bits)
        {
            register = (register << 1) | (bit ? 1 : 0);
            foreach (int tap in taps)
                coded.Add(Parity(register & tap));
        }

        return [.. coded];
    }

    public static bool Parity(int bits) => (BitOperations.PopCount((uint)bits) & 1) != 0;

    /// <summary>
    /// The coded bit that each sent bit is. With r the square root of the count, rounded up, the bits stand in rows
    /// of 2r and are read by columns: every (r / 2)th, then those one further on, and so forth.
    /// </summary>
    public static int[] Interleaving(int count)
    {
        int root = (int)Math.Ceiling(Math.Sqrt(count));
        int rowLength = 2 * root;
        int columnStep = root / 2;
        List<int> order = new(count);
        for (int firstColumn = 0; firstColumn < columnStep; firstColumn++)
        {
            for (int column = firstColumn; column < rowLength; column += columnStep)
            {
                for (int bit = column; bit < count; bit += rowLength)
                    order.Add(bit);
            }
        }

        return [.. order];
    }

    /// <summary>The bits at the given places, in that order.</summary>
    public static bool[] Pick(bool[] bits, int[] places) => Array.ConvertAll(places, place => bits[place]);
}
