namespace OnboardDecoder.Hal;

/// <summary>CRC-16/CCITT-FALSE over 16-bit words, most significant bit first.</summary>
public sealed class Crc16
{
    private const int Polynomial = 0x1021;
    private const int InitialValue = 0xFFFF;
    private const int TopBit = 0x8000;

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

    /// <summary>
    /// The CRC of the one or more words from <paramref name="start"/> to before <paramref name="end"/>. It is 0 over
    /// words that end in their own CRC.
    /// </summary>
    public int Compute(ushort[] words, int start, int end)
    {
        ushort[] high = _ofHighByte;
        ushort[] low = _ofLowByte;

        // This loop is tuned. The register is kept with the latest word already mixed in, which saves a store for each
        // word, and it takes four words a turn while it can. TunedLoopTests holds it against a CRC made bit by bit.
        int mixed = InitialValue ^ words[start];
        int endOfFours = end - 3;
        for (start++; start < endOfFours; start += 4)
        {
            mixed = high[mixed >> 8] ^ low[(byte)mixed] ^ words[start];
            mixed = high[mixed >> 8] ^ low[(byte)mixed] ^ words[start + 1];
            mixed = high[mixed >> 8] ^ low[(byte)mixed] ^ words[start + 2];
            mixed = high[mixed >> 8] ^ low[(byte)mixed] ^ words[start + 3];
        }

        for (; start < end; start++)
            mixed = high[mixed >> 8] ^ low[(byte)mixed] ^ words[start];
        return high[mixed >> 8] ^ low[(byte)mixed];
    }

    /// <summary>The register after all its 16 bits have been shifted out.</summary>
    private static ushort ShiftOut(int register)
    {
        for (int bit = 0; bit < 16; bit++)
        {
            bool carries = (register & TopBit) != 0;
            register = (register & ~TopBit) << 1;
            if (carries)
                register ^= Polynomial;
        }

        return (ushort)register;
    }
}
