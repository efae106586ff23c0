using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>
/// Sends a recording's slots to a board, and gathers and times what comes back. The board answers each slot once it has
/// decoded it, and no more commands are left unanswered than its receive buffer holds.
/// </summary>
internal sealed class SlotInjector(BoardClient board, DecoderSettings settings)
{
    private const int MostInFlight = 4;
    private const int SilencesToGiveUp = 3;

    // A slot may take this many times as long as an ordinary command.
    private const int SlotPatience = 5;

    // An injected slot has a status word and its counter before the flags.
    private const int WordsBeforeFlags = Packets.Body + 1 + WordPair.Words;

    private readonly Queue<(int Count, TimeSpan Sent)> _inFlight = new();
    private readonly List<TimeSpan> _slotSentAt = [];
    private int _silences;

    public List<Frame> Frames { get; } = [];

    public int Unanswered { get; private set; }

    /// <summary>Milliseconds from sending a frame's last slot to receiving its report.</summary>
    public Distribution FrameLatency { get; } = new();

    /// <summary>Milliseconds from sending a slot to receiving its reply.</summary>
    public Distribution Turnaround { get; } = new();

    /// <summary>Milliseconds that the board says each slot took.</summary>
    public Distribution DecodeTime { get; } = new();

    /// <summary>Sends every slot, and then the blank ones that push the last frames out of the decoder.</summary>
    public void Inject(FlagMatrix matrix, IEnumerable<Frame> known, int bufferBytes, bool realTime, Action<int>? onSlot)
    {
        IRowSource rows = matrix.Reader().Recentre(settings.Columns);
        ushort[] row = Rows.New(settings.Columns);
        int slotBytes = Packets.WorstFrameBytes(WordsBeforeFlags + row.Length);
        int window = Math.Clamp(bufferBytes / slotBytes, 1, MostInFlight);
        IEnumerable<Frame> knownInside = known.Where(frame => frame.Slot < matrix.Slots);
        ILookup<long, Frame> knownBySlot = knownInside.Order().ToLookup(frame => frame.Slot);

        TimeSpan started = board.Now;
        board.Received += Receive;
        for (int slot = 0; slot < matrix.Slots + settings.Delay; slot++)
        {
            if (realTime)
                AwaitTimeOf(slot, started);
            AwaitRoom(window);
            bool blank = !rows.Read(row);
            _slotSentAt.Add(board.Now);
            Post(Telecommand.Inject((uint)slot, row, blank), _slotSentAt[slot]);

            foreach (Frame frame in knownBySlot[slot])
            {
                AwaitRoom(window);
                Post(Telecommand.Known(frame), board.Now);
            }

            onSlot?.Invoke(slot);
        }

        AwaitRoom(window: 1);
        board.Received -= Receive;
    }

    private void Post(Telecommand command, TimeSpan sent)
    {
        int count = board.Post(command);
        _inFlight.Enqueue((count, sent));
    }

    private void AwaitTimeOf(long slot, TimeSpan started)
    {
        TimeSpan due = started + TimeSpan.FromMicroseconds(slot * DataRates.SlotMicroseconds);
        board.ListenUntil(() => false, due);
    }

    /// <summary>Listens until fewer commands than the window are unanswered.</summary>
    private void AwaitRoom(int window)
    {
        while (!board.ListenUntil(() => _inFlight.Count < window, board.Now + SlotPatience * board.Patience))
        {
            GiveUpOldest();
            _silences++;
            if (_silences == SilencesToGiveUp)
            {
                int answered = _slotSentAt.Count - _inFlight.Count - SilencesToGiveUp;
                throw new BoardException($"The board stopped answering after slot {answered}.");
            }
        }
    }

    private void GiveUpOldest()
    {
        _inFlight.Dequeue();
        Unanswered++;
    }

    private void Receive(Telemetry packet)
    {
        if (packet is Detections batch)
            TakeFrames(batch);
        else if (packet is Reply reply && _inFlight.Any(command => command.Count == reply.CommandCount))
            TakeReply(reply);
    }

    private void TakeFrames(Detections batch)
    {
        foreach (Frame frame in batch.Frames)
        {
            Frames.Add(frame);
            long lastSlot = frame.Slot + frame.Fragments - 1;
            if (lastSlot < _slotSentAt.Count)
                FrameLatency.Add((board.Now - _slotSentAt[(int)lastSlot]).TotalMilliseconds);
        }
    }

    private void TakeReply(Reply reply)
    {
        // Replies keep their order, so the commands before this one will not be answered any more.
        while (_inFlight.Peek().Count != reply.CommandCount)
            GiveUpOldest();

        _silences = 0;
        TimeSpan sent = _inFlight.Dequeue().Sent;
        if (reply.Status != ReplyStatus.Done)
            throw new BoardException($"The board refused {reply.Opcode}: {reply.Status}. Has it been reset?");
        if (reply.Opcode != Opcode.InjectSlot)
            return;

        double decodeMicroseconds = reply.Values[0];
        Turnaround.Add((board.Now - sent).TotalMilliseconds);
        DecodeTime.Add(decodeMicroseconds / TimeSpan.MicrosecondsPerMillisecond);
    }
}
