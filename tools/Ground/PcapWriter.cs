using System.Buffers.Binary;

namespace OnboardDecoder.Ground;

/// <summary>Writes Space Packets, without their KISS framing, as a pcap file of link type 147 (user 0).</summary>
public sealed class PcapWriter
{
    private readonly Stream _output;

    public PcapWriter(Stream output)
    {
        const uint Magic = 0xA1B2C3D4,
            Version2Dot4 = 0x00040002,
            SnapLength = 1 << 17,
            LinkType = 147;
        _output = output;
        WriteFields(Magic, Version2Dot4, 0, 0, SnapLength, LinkType);
    }

    public void Write(TimeSpan sinceEpoch, ReadOnlySpan<ushort> packet)
    {
        (long seconds, long microseconds) = Math.DivRem(sinceEpoch.Ticks / TimeSpan.TicksPerMicrosecond, 1_000_000);
        WriteFields((uint)seconds, (uint)microseconds, (uint)(2 * packet.Length), (uint)(2 * packet.Length));
        foreach (ushort word in packet)
            _output.Write([(byte)(word >> 8), (byte)word]);
    }

    private void WriteFields(params ReadOnlySpan<uint> fields)
    {
        Span<byte> bytes = stackalloc byte[4];
        foreach (uint field in fields)
        {
            BinaryPrimitives.WriteUInt32LittleEndian(bytes, field);
            _output.Write(bytes);
        }
    }
}
