using System.Runtime.InteropServices;
using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Ground;

/// <summary>Reads the body of a packet that has passed its CRC.</summary>
internal static class TelemetryDecoder
{
    /// <summary>Returns null for a packet of an unknown kind or version, or one whose body does not add up.</summary>
    public static Telemetry? Decode(ReadOnlySpan<ushort> packet)
    {
        if (packet[Packets.Subject] >> 8 != Packets.Version)
            return null;
        int subject = packet[Packets.Subject] & 0xFF;
        ReadOnlySpan<ushort> body = packet[Packets.Body..^1];
        return (Apid)packet[0] switch
        {
            Apid.Matches when body.Length >= 3 && (body[2] & 0xFF) != 0 => Matches(subject, body),
            Apid.Frames when body.Length % Packets.FrameRecordWords == 2 => Frames(subject, body),
            Apid.Housekeeping when body.Length == 6 + 2 * subject => new Housekeeping(
                Unsigned(body),
                Unsigned(body[2..]),
                Unsigned(body[4..]),
                AllUnsigned(body[6..])
            ),
            Apid.Reply when body.Length == 10 => new Reply(
                (Opcode)subject,
                body[0],
                (ReplyStatus)body[1],
                AllUnsigned(body[2..])
            ),
            Apid.Settings when body.Length > DecoderSettings.Words => Settings(body),
            _ => null,
        };
    }

    private static Detections Matches(int channel, ReadOnlySpan<ushort> body)
    {
        uint slot = Unsigned(body);
        int fragments = body[2] >> 8,
            grids = body[2] & 0xFF;
        Frame[] frames = GC.AllocateUninitializedArray<Frame>(body.Length - 3);
        for (int index = 0; index < frames.Length; index++)
        {
            int record = body[3 + index];
            (int age, int grid) = grids == 1 ? (record & 63, 0) : Math.DivRem(record & 63, grids);
            frames[index] = new Frame(slot - (uint)(fragments - 1 + age), record >> 6, grid, fragments)
            {
                Channel = channel,
            };
        }

        return new Detections(slot, channel, ImmutableCollectionsMarshal.AsImmutableArray(frames));
    }

    private static Detections Frames(int channel, ReadOnlySpan<ushort> body)
    {
        uint slot = Unsigned(body);
        var frames = new Frame[body.Length / Packets.FrameRecordWords];
        for (int index = 0; index < frames.Length; index++)
        {
            ReadOnlySpan<ushort> record = body[(2 + index * Packets.FrameRecordWords)..];
            frames[index] = new Frame(slot - record[1], record[0] >> 6, (short)record[2], record[3] >> 8)
            {
                Channel = channel,
            }.Rated(record[0] & 63, record[3] & 0xFF);
            if ((record[0] & FrameFlags.HasTrack) != 0)
                frames[index] = WithTrack(frames[index], record);
        }

        return new Detections(slot, channel, ImmutableCollectionsMarshal.AsImmutableArray(frames));
    }

    /// <summary>Real air counts no clean fragments, and gives the rate in their place. Firmware 1.0 gave 0 there.</summary>
    private static Frame WithTrack(Frame frame, ReadOnlySpan<ushort> record)
    {
        const int HertzPerSecondPerUnit = 10;
        byte rate = (byte)record[3];
        return frame with
        {
            ConfidencePercent = (byte)(record[4] >> 8),
            DriftHertzPerSecond = (short)(HertzPerSecondPerUnit * (sbyte)record[4]),
            DataRate = frame.Clean == null && rate != 0 ? rate : null,
        };
    }

    private static SettingsReport? Settings(ReadOnlySpan<ushort> body)
    {
        var settings = new DecoderSettings();
        if (!settings.Read(body.ToArray(), 0))
            return null;

        int effort = body[DecoderSettings.Words];
        return new SettingsReport(settings, effort == Effort.Automatic ? null : effort);
    }

    private static uint Unsigned(ReadOnlySpan<ushort> words) => (uint)words[0] << 16 | words[1];

    private static uint[] AllUnsigned(ReadOnlySpan<ushort> words)
    {
        uint[] values = new uint[words.Length / 2];
        for (int index = 0; index < values.Length; index++)
            values[index] = Unsigned(words[(2 * index)..]);
        return values;
    }
}
