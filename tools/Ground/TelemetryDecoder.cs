using OnboardDecoder.Firmware;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Ground;

/// <summary>Reads the body of a packet that has passed its CRC. The layouts are in docs/link.md.</summary>
internal static class TelemetryDecoder
{
    // Housekeeping opens with two slot times and the free heap.
    private const int GaugeWords = 3 * WordPair.Words;

    // A reply has the command's count and a status, and then four values.
    private const int ReplyHeadWords = 2;
    private const int ReplyWords = ReplyHeadWords + 4 * WordPair.Words;

    // After the words of Configure come the pinned effort, the flag source, the recording switch and the changes.
    private const int StateWords = 3 + WordPair.Words;

    // A firmware that can tune a radio adds the frequency and the gain.
    private const int TuningWords = WordPair.Words + 1;

    // One that can sleep adds the longest sleep, and then the free and the needed heap, as a Failure packet has them.
    private const int HeapWords = 2 * WordPair.Words;
    private const int SleepWord = StateWords + TuningWords;
    private const int ShortfallWord = SleepWord + 1;

    // Flags follow a status, the slot counter and the number of columns.
    private const int FlagsHeadWords = 2 + WordPair.Words;

    /// <summary>Returns null for a packet of an unknown kind or version, or one whose body does not add up.</summary>
    public static Telemetry? Decode(ReadOnlySpan<ushort> packet)
    {
        int version = packet[Packets.Subject] >> 8;
        if (version != Packets.Version)
            return null;

        int subject = packet[Packets.Subject] & 0xFF;
        ReadOnlySpan<ushort> body = packet[Packets.Body..^1];
        return (Apid)packet[0] switch
        {
            Apid.Matches => DetectionDecoder.ReadMatches(channel: subject, body),
            Apid.Frames => DetectionDecoder.ReadFrames(channel: subject, body),
            Apid.Housekeeping => ReadHousekeeping(counters: subject, body),
            Apid.Reply => ReadReply((Opcode)subject, body),
            Apid.Settings => ReadSettings(body, isFirst: (packet[1] & Packets.CountMask) == 0),
            Apid.Flags => ReadFlags(channel: subject, body),
            Apid.Failure => ReadFailure(characters: subject, body),
            _ => null,
        };
    }

    private static Housekeeping? ReadHousekeeping(int counters, ReadOnlySpan<ushort> body)
    {
        if (body.Length != GaugeWords + WordPair.Words * counters)
            return null;

        uint[] gauges = WordPair.JoinAll(body[..GaugeWords]);
        return new Housekeeping(
            MeanSlotMicroseconds: gauges[0],
            WorstSlotMicroseconds: gauges[1],
            FreeHeapBytes: gauges[2],
            Counts: WordPair.JoinAll(body[GaugeWords..])
        );
    }

    private static Reply? ReadReply(Opcode opcode, ReadOnlySpan<ushort> body)
    {
        if (body.Length != ReplyWords)
            return null;

        uint[] values = WordPair.JoinAll(body[ReplyHeadWords..]);
        return new Reply(opcode, CommandCount: body[0], Status: (ReplyStatus)body[1], values);
    }

    private static SettingsReport? ReadSettings(ReadOnlySpan<ushort> body, bool isFirst)
    {
        var settings = new DecoderSettings();
        if (body.Length < DecoderSettings.Words + StateWords || !settings.Read(body.ToArray(), 0))
            return null;

        ReadOnlySpan<ushort> state = body[DecoderSettings.Words..];
        int effort = state[0];
        uint changes = WordPair.Join(state[3..]);
        bool canSleep = state.Length >= ShortfallWord + HeapWords;
        return new SettingsReport(settings, effort == Effort.Automatic ? null : effort)
        {
            Source = (FlagSource)state[1],
            IsRecording = state[2] != 0,
            ChangesSinceBoot = changes,
            Tuning = ReadTuning(state[StateWords..]),
            SleepSlots = canSleep ? state[SleepWord] : 0,
            Shortfall = canSleep ? ReadShortfall(state[ShortfallWord..]) : null,
            AnnouncesBoot = isFirst && changes == 0,
        };
    }

    private static HeapShortfall? ReadShortfall(ReadOnlySpan<ushort> words)
    {
        uint[] heap = WordPair.JoinAll(words[..HeapWords]);
        return heap[1] == 0 ? null : new HeapShortfall(FreeBytes: heap[0], NeededBytes: heap[1]);
    }

    private static Failure? ReadFailure(int characters, ReadOnlySpan<ushort> body)
    {
        if (body.Length < HeapWords + (characters + 1) / 2)
            return null;

        char[] reason = new char[characters];
        for (int index = 0; index < characters; index++)
        {
            int word = body[HeapWords + index / 2];
            char character = (char)(index % 2 == 0 ? word >> 8 : word & 0xFF);

            // The reason is printed, and must not be able to steer a terminal.
            reason[index] = char.IsBetween(character, ' ', '~') ? character : '?';
        }

        uint[] heap = WordPair.JoinAll(body[..HeapWords]);
        return new Failure(new string(reason), FreeBytes: heap[0], NeededBytes: heap[1]);
    }

    private static Tuning? ReadTuning(ReadOnlySpan<ushort> words) =>
        words.Length < TuningWords ? null : new Tuning((int)WordPair.Join(words), words[WordPair.Words]);

    private static HeardFlags? ReadFlags(int channel, ReadOnlySpan<ushort> body)
    {
        if (body.Length < FlagsHeadWords)
            return null;

        int columns = body[FlagsHeadWords - 1];
        ReadOnlySpan<ushort> row = body[FlagsHeadWords..];
        if (row.Length != SlotRecord.FlagWords(columns))
            return null;
        return new HeardFlags(WordPair.Join(body[1..]), channel, Status: body[0], columns, row.ToArray());
    }
}
