using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>
/// Compares and times what the board and its twin on the desktop make of each slot. Little is kept of a slot, so a run
/// can go on for ever.
/// </summary>
internal sealed class SlotComparison(DecoderSettings settings)
{
    // The differences that are kept. One is enough to fail a run, and a stream may bring any number.
    private const int MostDifferences = 100_000;

    private readonly TimeSpan?[] _sentAt = new TimeSpan?[settings.Window + 1];

    public List<Frame> Missing { get; } = [];

    public List<Frame> Extra { get; } = [];

    public long ExpectedFrames { get; private set; }

    public long MatchedFrames { get; private set; }

    public long BusyCells { get; private set; }

    public Action<Frame>? OnFrame { get; init; }

    /// <summary>Milliseconds from sending a frame's last slot to receiving its report.</summary>
    public Distribution FrameLatency { get; } = new();

    /// <summary>Milliseconds from sending a slot to receiving its reply.</summary>
    public Distribution Turnaround { get; } = new();

    /// <summary>Milliseconds that the board says each slot took.</summary>
    public Distribution DecodeTime { get; } = new();

    /// <param name="row">The slot's flags, or null if it is blank.</param>
    /// <param name="sent">When it left for the board, if that is known.</param>
    public void NoteSlot(long slot, ushort[]? row, TimeSpan? sent)
    {
        BusyCells += row?.Sum(word => ushort.PopCount(word)) ?? 0;
        _sentAt[slot % _sentAt.Length] = sent;
    }

    /// <summary>Compares the frames that the two sides brought out while they worked on a slot.</summary>
    public void Compare(List<Frame> desktops, IEnumerable<(Frame Frame, TimeSpan Arrival)> boards, long slot)
    {
        ExpectedFrames += desktops.Count;
        HashSet<Frame> unmatched = [.. desktops];
        foreach ((Frame frame, TimeSpan arrival) in boards)
        {
            if (unmatched.Remove(frame))
                MatchedFrames++;
            else if (Extra.Count < MostDifferences)
                Extra.Add(frame);
            Time(frame, arrival, slot);
            OnFrame?.Invoke(frame);
        }

        Missing.AddRange(unmatched.Take(MostDifferences - Missing.Count));
    }

    private void Time(Frame frame, TimeSpan arrival, long newestSlot)
    {
        long lastSlot = frame.Slot + frame.Fragments - 1;
        bool isRemembered = lastSlot <= newestSlot && newestSlot - lastSlot < _sentAt.Length;

        // Over SPI the two times come down different cables, and the earlier may be the slower.
        if (isRemembered && _sentAt[lastSlot % _sentAt.Length] is TimeSpan sent)
            FrameLatency.Add(Math.Max(0, (arrival - sent).TotalMilliseconds));
    }
}
