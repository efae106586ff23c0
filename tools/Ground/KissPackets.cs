using OnboardDecoder.Firmware;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Ground;

/// <summary>Takes a packet out of one whole KISS frame, and puts it back after a change.</summary>
internal sealed class KissPackets
{
    private const int MaxWords = 32_771;

    private readonly Crc16 _crc = new();
    private readonly Deframer _deframer = new(MaxWords, new Crc16(), new Counters());

    /// <summary>Returns the packet's words, with its CRC, or null if the frame holds no sound packet.</summary>
    public ushort[]? Unwrap(byte[] frame)
    {
        for (int position = 0; position < frame.Length; )
        {
            position = _deframer.Feed(frame, position, frame.Length);
            if (_deframer.Words > 0)
                return _deframer.Packet[.._deframer.Words];
        }

        return null;
    }

    /// <summary>Frames the words that <see cref="Unwrap"/> gave, with a fresh CRC.</summary>
    public byte[] Wrap(ushort[] packet)
    {
        int words = packet.Length - 1;
        int count = SequenceTracker.CountOf(packet);
        int subject = (byte)packet[Packets.Subject];
        byte[] frame = new byte[Packets.WorstFrameBytes(words)];
        return frame[..PacketFramer.Frame(_crc, packet[0], count, subject, packet, words, frame, 0)];
    }
}
