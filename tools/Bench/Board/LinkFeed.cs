using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>
/// Gives each slot to the board, as a telecommand, and to its twin on the desktop. One command is under way at a time.
/// </summary>
internal sealed class LinkFeed(BoardClient board, DesktopTwin twin, SlotComparison comparison)
{
    /// <summary>Whether a command has been sent, and its answer has not come.</summary>
    public bool IsAwaitingAnswer { get; private set; }

    /// <param name="row">The slot's flags, which are ignored if it is <paramref name="blank"/>.</param>
    public void Inject(int channel, long slot, ushort[] row, bool blank)
    {
        TimeSpan sent = board.Now;
        comparison.NoteSlot(slot, blank ? null : row, sent);
        Reply reply = Compare(Telecommand.InjectInto(channel, (uint)slot, row, blank), slot);
        comparison.Turnaround.Add((board.Now - sent).TotalMilliseconds);
        comparison.DecodeTime.Add((double)reply.Values[0] / TimeSpan.MicrosecondsPerMillisecond);
    }

    public void NameKnown(Frame frame) => Compare(Telecommand.Known(frame), frame.Slot);

    private Reply Compare(Telecommand command, long slot)
    {
        IsAwaitingAnswer = true;
        (Reply reply, IReadOnlyList<Detections> packets) = ReliableExchange.Run(board, command);
        IsAwaitingAnswer = false;

        TimeSpan arrival = board.Now;
        IEnumerable<Frame> frames = packets.SelectMany(packet => packet.Frames);
        comparison.Compare(twin.Execute(command), frames.Select(frame => (frame, arrival)), slot);
        return reply;
    }
}
