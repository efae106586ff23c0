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

    /// <summary>Index of the word with the packet's type and APID.</summary>
    internal const int Identity = 0;

    /// <summary>Index of the word with the sequence flags and count.</summary>
    internal const int SequenceCount = 1;

    /// <summary>Index of the word that gives the packet's length.</summary>
    internal const int Length = 2;

    /// <summary>CCSDS leaves its header's six bytes out of the length, and then one more.</summary>
    internal const int BytesLeftOutOfLength = 7;

    /// <summary>The length of the CRC that ends a packet.</summary>
    internal const int CrcWords = 1;

    /// <summary>
    /// In a frame's record, the bits below its sequence. They hold a lane or <see cref="FrameFlags"/>.
    /// </summary>
    internal const int BitsBelowSequence = 6;

    /// <summary>KISS: the command byte that opens a frame of data.</summary>
    internal const int DataCommand = 0;

    // At worst, both bytes of a word are escaped. Around the words stand two frame ends and the command byte.
    private const int WorstBytesPerWord = 4;
    private const int FramingBytes = 3;

    /// <summary>Stores 32 bits in two words, high half first.</summary>
    public static void WriteInt(ushort[] packet, int index, int value)
    {
        packet[index] = (ushort)(value >> 16);
        packet[index + 1] = (ushort)value;
    }

    /// <summary>Loads 32 bits from two words, high half first.</summary>
    public static int ReadInt(ushort[] packet, int index) => packet[index] << 16 | packet[index + 1];

    /// <summary>The most bytes that a packet of so many words, CRC excluded, takes on the wire.</summary>
    public static int WorstFrameBytes(int words) => WorstBytesPerWord * (words + CrcWords) + FramingBytes;
}
