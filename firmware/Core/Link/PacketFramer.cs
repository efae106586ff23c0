using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>Turns a packet's body into a KISS frame.</summary>
public static class PacketFramer
{
    // Both special bytes are this or more, so one comparison clears three bytes in four.
    private const int LeastSpecialByte = Packets.FrameEnd;

    /// <summary>
    /// Completes the header and CRC of the packet in <paramref name="packet"/>, whose body ends before
    /// <paramref name="end"/> and leaves a word free after it. Frames it into <paramref name="output"/> at
    /// <paramref name="position"/>, and returns the position after it.
    /// </summary>
    public static int Frame(
        Crc16 crc,
        int identity,
        int count,
        int subject,
        ushort[] packet,
        int end,
        byte[] output,
        int position
    )
    {
        const int LengthBeyondBody = 2 * Packets.CrcWords - Packets.BytesLeftOutOfLength;
        packet[Packets.Identity] = (ushort)identity;
        packet[Packets.SequenceCount] = (ushort)(Packets.Unsegmented | count);
        packet[Packets.Length] = (ushort)(2 * end + LengthBeyondBody);
        packet[Packets.Subject] = (ushort)(Packets.Version << 8 | subject);
        packet[end] = (ushort)crc.Compute(packet, 0, end);

        // This loop is tuned: it writes each byte as if it were plain, and mends the few that are not. Throughout,
        // position is that of the last byte written. TunedLoopTests holds it against a plain framer.
        output[position] = Packets.FrameEnd;
        output[++position] = Packets.DataCommand;
        int index = 0;
        do
        {
            int word = packet[index];
            output[++position] = (byte)(word >> 8);
            if (word >= LeastSpecialByte << 8 && (word >> 8 == Packets.FrameEnd || word >> 8 == Packets.Escape))
                position = EscapeLastByte(output, position);

            output[++position] = (byte)word;
            if ((byte)word >= LeastSpecialByte && ((byte)word == Packets.FrameEnd || (byte)word == Packets.Escape))
                position = EscapeLastByte(output, position);
        } while (++index <= end);

        output[++position] = Packets.FrameEnd;
        return position + 1;
    }

    /// <summary>Replaces a special byte with its two-byte escape, and returns the position of the second.</summary>
    private static int EscapeLastByte(byte[] output, int position)
    {
        int standIn = output[position] == Packets.Escape ? Packets.EscapedEscape : Packets.EscapedFrameEnd;
        output[position] = Packets.Escape;
        output[position + 1] = (byte)standIn;
        return position + 1;
    }
}
