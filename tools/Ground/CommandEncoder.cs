using OnboardDecoder.Firmware;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Ground;

/// <summary>Numbers telecommands and turns them into KISS frames.</summary>
public sealed class CommandEncoder
{
    private readonly Crc16 _crc = new();

    /// <summary>The sequence count that the next command gets, and that its reply will carry.</summary>
    public int NextCount { get; set; }

    public byte[] Encode(Telecommand command)
    {
        // The framer fills in the header before the body, and the CRC in the word after it.
        int words = Packets.Body + command.Body.Length;
        ushort[] packet = new ushort[words + 1];
        command.Body.CopyTo(packet, Packets.Body);

        byte[] frame = new byte[Packets.WorstFrameBytes(words)];
        int subject = (int)command.Opcode;
        int length = PacketFramer.Frame(_crc, Packets.CommandIdentity, NextCount, subject, packet, words, frame, 0);
        NextCount = (NextCount + 1) & Packets.CountMask;
        return frame[..length];
    }
}
