namespace OnboardDecoder.Tests;

/// <summary>The link's format as docs/link.md gives it, written plainly and with none of the firmware's code.</summary>
internal static class PlainLink
{
    /// <summary>CRC-16/CCITT-FALSE, a bit at a time.</summary>
    public static int Crc(IEnumerable<byte> bytes)
    {
        int register = 0xFFFF;
        foreach (byte value in bytes)
        {
            register ^= value << 8;
            for (int bit = 0; bit < 8; bit++)
            {
                register <<= 1;
                if (register > 0xFFFF)
                    register ^= 0x11021;
            }
        }

        return register;
    }

    public static byte[] BigEndian(IEnumerable<ushort> words) =>
        [.. words.SelectMany(word => new[] { (byte)(word >> 8), (byte)word })];

    /// <summary>A whole packet, from its header to its CRC.</summary>
    public static ushort[] Packet(int identity, int count, int subject, ushort[] body, int version = 1)
    {
        int bytesAfterLength = 2 * (1 + body.Length + 1);
        return WithCrc([
            (ushort)identity,
            (ushort)(0xC000 | count),
            (ushort)(bytesAfterLength - 1),
            (ushort)(version << 8 | subject),
            .. body,
        ]);
    }

    public static ushort[] WithCrc(ushort[] words) => [.. words, (ushort)Crc(BigEndian(words))];

    /// <summary>The KISS frame around a packet.</summary>
    public static byte[] Frame(ushort[] packet) => [0xC0, 0x00, .. BigEndian(packet).SelectMany(Escaped), 0xC0];

    private static byte[] Escaped(byte value) =>
        value switch
        {
            0xC0 => [0xDB, 0xDC],
            0xDB => [0xDB, 0xDD],
            _ => [value],
        };
}
