using System.Buffers.Binary;
using OnboardDecoder.Firmware;

namespace OnboardDecoder.Ground;

/// <summary>The frame that gr-satellites puts before each packet: a KISS command, and Unix milliseconds.</summary>
internal static class KissTimestamp
{
    public const byte Command = 0x09;

    /// <summary>
    /// A time that no clock gives. It marks a capture as timed by obdec, in version 1 of that format, and says that
    /// the host's clock starts afresh with the next timestamp.
    /// </summary>
    public static readonly DateTime ClockStart = DateTime.UnixEpoch.AddMilliseconds(1);

    // About the year 5000. Anything later is damage, and might leave the calendar.
    private const ulong LatestMilliseconds = 100_000_000_000_000;

    public static byte[] Encode(DateTime time)
    {
        byte[] milliseconds = new byte[sizeof(long)];
        BinaryPrimitives.WriteInt64BigEndian(milliseconds, new DateTimeOffset(time).ToUnixTimeMilliseconds());
        return [Packets.FrameEnd, Command, .. milliseconds.SelectMany(Escape), Packets.FrameEnd];
    }

    /// <summary>Returns the time in a whole frame, or null if it is no timestamp or a damaged one.</summary>
    public static DateTime? Decode(byte[] frame)
    {
        if (frame[1] != Command)
            return null;

        List<byte> bytes = [];
        for (int index = 2; index < frame.Length - 1; index++)
        {
            byte value = frame[index];
            if (value == Packets.Escape)
                value = (byte)(frame[++index] == Packets.EscapedFrameEnd ? Packets.FrameEnd : Packets.Escape);
            bytes.Add(value);
        }

        if (bytes.Count != sizeof(long))
            return null;

        ulong milliseconds = BinaryPrimitives.ReadUInt64BigEndian([.. bytes]);
        return milliseconds > LatestMilliseconds
            ? null
            : DateTimeOffset.FromUnixTimeMilliseconds((long)milliseconds).UtcDateTime;
    }

    private static byte[] Escape(byte value) =>
        value switch
        {
            Packets.FrameEnd => [Packets.Escape, Packets.EscapedFrameEnd],
            Packets.Escape => [Packets.Escape, Packets.EscapedEscape],
            _ => [value],
        };
}
