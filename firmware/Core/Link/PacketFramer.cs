using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>Turns a packet's body into a KISS frame.</summary>
public static class PacketFramer
{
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
        packet[0] = (ushort)identity;
        packet[1] = (ushort)(Packets.Unsegmented | count);
        packet[2] = (ushort)(2 * end - 5);
        packet[Packets.Subject] = (ushort)(Packets.Version << 8 | subject);
        packet[end] = (ushort)crc.Compute(packet, 0, end);

        // From here on, position is that of the last byte written.
        output[position] = Packets.FrameEnd;
        output[++position] = 0;
        int index = 0;
        do
        {
            int word,
                value;
            output[++position] = (byte)((word = packet[index]) >> 8);
            if (word >= Packets.FrameEnd << 8 && ((value = word >> 8) == Packets.FrameEnd || value == Packets.Escape))
                Escape(output, position++);
            if (
                (output[++position] = (byte)word) >= Packets.FrameEnd
                && ((value = (byte)word) == Packets.FrameEnd || value == Packets.Escape)
            )
            {
                Escape(output, position++);
            }
        } while (++index <= end);
        output[++position] = Packets.FrameEnd;
        return position + 1;
    }

    private static void Escape(byte[] output, int position)
    {
        output[position + 1] = (byte)(
            output[position] == Packets.Escape ? Packets.EscapedEscape : Packets.EscapedFrameEnd
        );
        output[position] = Packets.Escape;
    }
}
