using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>
/// Gives each slot to the board and to its twin on the desktop, and compares and times the answers. One command is
/// under way at a time, and little is kept of it, so a run can go on for ever.
/// </summary>
internal sealed class SlotComparison(BoardClient board, DecoderSettings settings, DesktopTwin twin)
{
    // The differences that are kept. One is enough to fail a run, and a stream may bring any number.
    private const int MostDifferences = 100_000;

    private readonly TimeSpan[] _sentAt = new TimeSpan[settings.Window + 1];

    public List<Frame> Missing { get; } = [];

    public List<Frame> Extra { get; } = [];

    public long ExpectedFrames { get; private set; }

    public long MatchedFrames { get; private set; }

    public long BusyCells { get; private set; }

    /// <summary>Whether a command has been sent, and its answer has not come.</summary>
    public bool IsAwaitingAnswer { get; private set; }

    public Action<Frame>? OnFrame { get; init; }

    /// <summary>Milliseconds from sending a frame's last slot to receiving its report.</summary>
    public Distribution FrameLatency { get; } = new();

    /// <summary>Milliseconds from sending a slot to receiving its reply.</summary>
    public Distribution Turnaround { get; } = new();

    /// <summary>Milliseconds that the board says each slot took.</summary>
    public Distribution DecodeTime { get; } = new();

    /// <param name="row">The slot's flags, which are ignored if it is <paramref name="blank"/>.</param>
    public void Inject(int channel, long slot, ushort[] row, bool blank)
    {
        if (!blank)
            BusyCells += row.Sum(word => ushort.PopCount(word));

        TimeSpan sent = board.Now;
        _sentAt[slot % _sentAt.Length] = sent;
        Reply reply = Compare(Telecommand.InjectInto(channel, (uint)slot, row, blank), slot);
        Turnaround.Add((board.Now - sent).TotalMilliseconds);
        DecodeTime.Add((double)reply.Values[0] / TimeSpan.MicrosecondsPerMillisecond);
    }

    public void NameKnown(Frame frame) => Compare(Telecommand.Known(frame), frame.Slot);

    private Reply Compare(Telecommand command, long slot)
    {
        IsAwaitingAnswer = true;
        (Reply reply, IReadOnlyList<Detections> packets) = ReliableExchange.Run(board, command);
        IsAwaitingAnswer = false;

        List<Frame> expected = twin.Execute(command);
        ExpectedFrames += expected.Count;
        HashSet<Frame> unmatched = [.. expected];
        foreach (Frame frame in packets.SelectMany(packet => packet.Frames))
        {
            if (unmatched.Remove(frame))
                MatchedFrames++;
            else if (Extra.Count < MostDifferences)
                Extra.Add(frame);
            Time(frame, slot);
            OnFrame?.Invoke(frame);
        }

        Missing.AddRange(unmatched.Take(MostDifferences - Missing.Count));
        return reply;
    }

    private void Time(Frame frame, long newestSlot)
    {
        long lastSlot = frame.Slot + frame.Fragments - 1;
        if (lastSlot <= newestSlot && newestSlot - lastSlot < _sentAt.Length)
            FrameLatency.Add((board.Now - _sentAt[lastSlot % _sentAt.Length]).TotalMilliseconds);
    }
}
