using System.Runtime.InteropServices;
using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Ground;

/// <summary>Reads the two kinds of packet that carry frames. A body that does not add up gives null.</summary>
internal static class DetectionDecoder
{
    // Both kinds of record open with a word that has the hop sequence above six bits of other news.
    private const int SequenceShift = 6;
    private const int BelowSequence = (1 << SequenceShift) - 1;

    // In a Matches packet, the slot is followed by a word with the fragments above the number of grids.
    private const int ShapeWord = WordPair.Words;
    private const int FirstMatch = ShapeWord + 1;

    // The words of a record in a Frames packet.
    private const int SequenceWord = 0;
    private const int AgeWord = 1;
    private const int OffsetWord = 2;
    private const int LengthWord = 3;
    private const int TrackWord = 4;

    private const int HertzPerSecondPerDriftUnit = 10;

    /// <summary>The greedy search's packet, with one word for each frame.</summary>
    public static Detections? ReadMatches(int channel, ReadOnlySpan<ushort> body)
    {
        if (body.Length < FirstMatch)
            return null;

        uint slot = WordPair.Join(body);
        int fragments = body[ShapeWord] >> 8;
        int grids = body[ShapeWord] & 0xFF;
        if (grids == 0)
            return null;

        ReadOnlySpan<ushort> matches = body[FirstMatch..];
        Frame[] frames = GC.AllocateUninitializedArray<Frame>(matches.Length);
        for (int index = 0; index < frames.Length; index++)
        {
            int sequence = matches[index] >> SequenceShift;
            int lane = matches[index] & BelowSequence;

            // The division is slow enough to show in a busy pass, and one grid does not need it.
            (int slotsSinceEnd, int grid) = grids == 1 ? (lane, 0) : Math.DivRem(lane, grids);
            uint start = slot - (uint)(fragments - 1 + slotsSinceEnd);
            frames[index] = new Frame(start, sequence, grid, fragments) { Channel = channel };
        }

        return new Detections(slot, channel, ImmutableCollectionsMarshal.AsImmutableArray(frames));
    }

    /// <summary>The packet of pruning and of real air, with a record of several words for each frame.</summary>
    public static Detections? ReadFrames(int channel, ReadOnlySpan<ushort> body)
    {
        if (body.Length % Packets.FrameRecordWords != WordPair.Words)
            return null;

        uint slot = WordPair.Join(body);
        ReadOnlySpan<ushort> records = body[WordPair.Words..];
        var frames = new Frame[records.Length / Packets.FrameRecordWords];
        for (int index = 0; index < frames.Length; index++)
            frames[index] = ReadRecord(slot, channel, records[(index * Packets.FrameRecordWords)..]);
        return new Detections(slot, channel, ImmutableCollectionsMarshal.AsImmutableArray(frames));
    }

    private static Frame ReadRecord(uint slot, int channel, ReadOnlySpan<ushort> record)
    {
        uint start = slot - record[AgeWord];
        int sequence = record[SequenceWord] >> SequenceShift;
        int flags = record[SequenceWord] & BelowSequence;
        short offset = (short)record[OffsetWord];
        int fragments = record[LengthWord] >> 8;
        int cleanFragments = record[LengthWord] & 0xFF;

        var bare = new Frame(start, sequence, offset, fragments) { Channel = channel };
        Frame rated = bare.Rated(flags, cleanFragments);
        return (flags & FrameFlags.HasTrack) == 0 ? rated : WithTrack(rated, record);
    }

    private static Frame WithTrack(Frame frame, ReadOnlySpan<ushort> record)
    {
        // Real air counts no clean fragments, and gives the data rate in their place. Firmware 1.0 gave 0 there.
        byte rate = (byte)record[LengthWord];
        bool hasRate = frame.Clean == null && rate != 0;
        sbyte driftUnits = (sbyte)record[TrackWord];
        return frame with
        {
            ConfidencePercent = (byte)(record[TrackWord] >> 8),
            DriftHertzPerSecond = (short)(HertzPerSecondPerDriftUnit * driftUnits),
            DataRate = hasRate ? rate : null,
        };
    }
}
