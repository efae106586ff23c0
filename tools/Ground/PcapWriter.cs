using System.Buffers.Binary;

namespace OnboardDecoder.Ground;

/// <summary>Writes Space Packets, without their KISS framing, as a pcap file of link type 147 (user 0).</summary>
public sealed class PcapWriter
{
    private const uint MicrosecondMagic = 0xA1B2C3D4;
    private const uint Version2Dot4 = 0x00040002;
    private const uint Reserved = 0;
    private const uint LongestPacketBytes = 1 << 17;
    private const uint LinkTypeUser0 = 147;

    private readonly Stream _output;

    public PcapWriter(Stream output)
    {
        _output = output;
        WriteFields(MicrosecondMagic, Version2Dot4, Reserved, Reserved, LongestPacketBytes, LinkTypeUser0);
    }

    public void Write(TimeSpan sinceEpoch, ReadOnlySpan<ushort> packet)
    {
        long totalMicroseconds = sinceEpoch.Ticks / TimeSpan.TicksPerMicrosecond;
        (long seconds, long microseconds) = Math.DivRem(totalMicroseconds, TimeSpan.MicrosecondsPerSecond);

        // The length is there twice: as captured, and as it was on the wire.
        uint bytes = (uint)(sizeof(ushort) * packet.Length);
        WriteFields((uint)seconds, (uint)microseconds, bytes, bytes);
        foreach (ushort word in packet)
            _output.Write([(byte)(word >> 8), (byte)word]);
    }

    private void WriteFields(params ReadOnlySpan<uint> fields)
    {
        Span<byte> bytes = stackalloc byte[sizeof(uint)];
        foreach (uint field in fields)
        {
            BinaryPrimitives.WriteUInt32LittleEndian(bytes, field);
            _output.Write(bytes);
        }
    }
}
