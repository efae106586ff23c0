namespace OnboardDecoder.Hal;

/// <summary>CRC-16/CCITT-FALSE over 16-bit words, most significant bit first.</summary>
public sealed class Crc16
{
    private const int Polynomial = 0x1021;

    // A word fills the whole register, so the next value is the XOR of one table entry for each of its bytes.
    private readonly ushort[] _ofHighByte = new ushort[256];
    private readonly ushort[] _ofLowByte = new ushort[256];

    /// <summary>Builds the tables.</summary>
    public Crc16()
    {
        for (int value = 0; value < 256; value++)
        {
            _ofHighByte[value] = ShiftOut(value << 8);
            _ofLowByte[value] = ShiftOut(value);
        }
    }

    /// <summary>The CRC of the one or more words from <paramref name="start"/> to before <paramref name="end"/>. It is 0 over words that end in their own CRC.</summary>
    public int Compute(ushort[] words, int start, int end)
    {
        ushort[] high = _ofHighByte;
        ushort[] low = _ofLowByte;

        // The register is kept with the next word already mixed in, which saves a store for each word.
        int mixed = 0xFFFF ^ words[start++];
        for (int last = end - 3; start < last; start += 4)
        {
            mixed = high[mixed >> 8] ^ low[(byte)mixed] ^ words[start];
            mixed = high[mixed >> 8] ^ low[(byte)mixed] ^ words[start + 1];
            mixed = high[mixed >> 8] ^ low[(byte)mixed] ^ words[start + 2];
            mixed = high[mixed >> 8] ^ low[(byte)mixed] ^ words[start + 3];
        }

        while (start < end)
            mixed = high[mixed >> 8] ^ low[(byte)mixed] ^ words[start++];
        return high[mixed >> 8] ^ low[(byte)mixed];
    }

    private static ushort ShiftOut(int register)
    {
        for (int bit = 0; bit < 16; bit++)
            register = (register & 0x8000) != 0 ? ((register << 1) ^ Polynomial) & 0xFFFF : register << 1;
        return (ushort)register;
    }
}
