using OnboardDecoder.Firmware;
using OnboardDecoder.Hal;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>Who feeds the concentrator's channel. The values are the protocol's CLAIM and PLAY bits.</summary>
internal enum ReplayMode
{
    Radio = 0,

    /// <summary>The port takes rows, and the channel gets no slots.</summary>
    Hold = 1,
    Play = 3,
}

/// <summary>What became of a slot's row at the port. The values are the protocol's LATE and DAMAGED bits.</summary>
internal enum RowFate
{
    Played = 0,
    Late = 1,
    Damaged = 2,
}

/// <summary>What the port says after each slot.</summary>
/// <param name="NextNumber">The low byte of the number of the row that it will play next.</param>
internal sealed record ReplayReport(int Version, ReplayMode Mode, RowFate Fate, byte NextNumber);

/// <summary>The bytes of docs/replay-port.md.</summary>
internal static class ReplayProtocol
{
    public const int Version = 1;
    public const int Baud = 460_800;
    public const int Columns = 368;
    public const int BufferRows = 15;
    public const int ReportBytes = 5;

    private const int VersionShift = 4;
    private const int RowBit = 4;
    private const int BlankBit = 8;
    private const byte ReportMark = 0x52;
    private const int FateShift = 2;
    private const int TwoBits = 3;

    private static readonly Crc16 Crc = new();

    /// <summary>A packet that only asks for a mode, and shows that the host is still there.</summary>
    public static byte[] ModePacket(ReplayMode mode) => Packet(number: 0, (int)mode, Rows.New(Columns));

    /// <param name="row">Flags of all <see cref="Columns"/>, or null for a slot in which nothing was measured.</param>
    public static byte[] RowPacket(ReplayMode mode, long slot, ushort[]? row)
    {
        int control = (int)mode | RowBit | (row == null ? BlankBit : 0);
        return Packet((byte)slot, control, row ?? Rows.New(Columns));
    }

    /// <summary>Returns null if these <see cref="ReportBytes"/> bytes are not a report.</summary>
    public static ReplayReport? ReadReport(ReadOnlySpan<byte> bytes)
    {
        if (bytes is not [ReportMark, byte status, byte number, byte statusNot, byte numberNot])
            return null;
        if (statusNot != (byte)~status || numberNot != (byte)~number)
            return null;

        var mode = (ReplayMode)(status & TwoBits);
        var fate = (RowFate)(status >> FateShift & TwoBits);
        return new ReplayReport(status >> VersionShift, mode, fate, number);
    }

    private static byte[] Packet(byte number, int control, ushort[] row)
    {
        List<byte> body = [number, (byte)(Version << VersionShift | control)];
        foreach (ushort flags in row)
            body.AddRange((byte)flags, (byte)(flags >> 8));

        ushort[] words = [.. body.Chunk(sizeof(ushort)).Select(pair => (ushort)(pair[0] << 8 | pair[1]))];
        int crc = Crc.Compute(words, 0, words.Length);
        body.AddRange((byte)(crc >> 8), (byte)crc);
        return [Packets.FrameEnd, .. body.SelectMany(Escaped), Packets.FrameEnd];
    }

    private static byte[] Escaped(byte value) =>
        value switch
        {
            Packets.FrameEnd => [Packets.Escape, Packets.EscapedFrameEnd],
            Packets.Escape => [Packets.Escape, Packets.EscapedEscape],
            _ => [value],
        };
}
