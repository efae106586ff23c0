namespace OnboardDecoder.Firmware;

/// <summary>
/// What all packets share, as docs/link.md specifies it. A packet is a row of big-endian 16-bit words: three of CCSDS
/// header, one with the format version and a subject, the body, and the CRC.
/// </summary>
public static class Packets
{
    /// <summary>The format version that this firmware writes and reads.</summary>
    public const int Version = 1;

    /// <summary>Index of the word with the version above the subject: a channel, a count or an opcode.</summary>
    public const int Subject = 3;

    /// <summary>Index of the body's first word.</summary>
    public const int Body = 4;

    /// <summary>The length of one frame's record in a Frames packet.</summary>
    public const int FrameRecordWords = 5;

    /// <summary>The bit of the first word that tells a telecommand from telemetry.</summary>
    public const int CommandBit = 0x1000;

    /// <summary>The first word of every telecommand.</summary>
    public const int CommandIdentity = CommandBit | 0x110;

    /// <summary>The 14 bits of a packet's sequence count.</summary>
    public const int CountMask = 0x3FFF;

    /// <summary>The sequence flags of a packet that stands alone.</summary>
    public const int Unsegmented = 0xC000;

    /// <summary>KISS: the byte between frames.</summary>
    public const int FrameEnd = 0xC0;

    /// <summary>KISS: the escape byte.</summary>
    public const int Escape = 0xDB;

    /// <summary>KISS: after an escape, stands for <see cref="FrameEnd"/>.</summary>
    public const int EscapedFrameEnd = 0xDC;

    /// <summary>KISS: after an escape, stands for <see cref="Escape"/>.</summary>
    public const int EscapedEscape = 0xDD;

    /// <summary>Stores 32 bits in two words, high half first.</summary>
    public static void WriteInt(ushort[] packet, int index, int value)
    {
        packet[index] = (ushort)(value >> 16);
        packet[index + 1] = (ushort)value;
    }

    /// <summary>Loads 32 bits from two words, high half first.</summary>
    public static int ReadInt(ushort[] packet, int index) => packet[index] << 16 | packet[index + 1];

    /// <summary>The most bytes that a packet of so many words, CRC excluded, takes on the wire.</summary>
    public static int WorstFrameBytes(int words) => 4 * (words + 1) + 3;
}
