using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Bench;

/// <summary>
/// Injects a recording into a board and compares its frames with the desktop's. The board answers each slot once it has
/// decoded it, and no more slots are left unanswered than its receive buffer holds.
/// </summary>
public sealed class HilRun(BoardClient board, DecoderSettings settings, FlagMatrix matrix)
{
    private const int MostInFlight = 4;
    private const int FirstVersionWithEffort = 0x010100;

    private readonly Queue<(int Count, TimeSpan Sent)> _inFlight = new();
    private readonly List<TimeSpan> _sentAt = [];
    private readonly List<Frame> _frames = [];
    private readonly Distribution _frameLatency = new();
    private readonly Distribution _turnaround = new();
    private readonly Distribution _decodeTime = new();
    private int _unanswered;
    private int _silences;

    /// <summary>Whether slots go 102.4 ms apart, rather than as fast as the board takes them.</summary>
    public bool RealTime { get; init; }

    /// <summary>Frames to name to the board, each after its first slot.</summary>
    public IReadOnlyList<Frame> Known { get; init; } = [];

    /// <summary>Real air: the effort that both sides work at. Injected slots wait for the board, so it needs to shed nothing.</summary>
    public int Effort { get; init; } = Firmware.Effort.Full;

    public Action<int>? OnSlot { get; init; }

    public HilReport Run()
    {
        // In real air a board's buffers bound its work in a slot, so the desktop must have the same ones.
        List<Frame> expected = [];
        new Replay(settings)
        {
            BoardSized = settings.IsAir,
            Effort = Effort,
            Known = Known,
        }.Run([matrix.Reader()], expected.Add);
        TimeSpan started = board.Now;
        Housekeeping? health = null;
        string? failure = null;
        long damagedBefore = 0,
            lostBefore = 0;
        try
        {
            Reply ping = board.Execute(new Telecommand(Opcode.Ping));
            board.Execute(Telecommand.Configure(settings));
            int? pinnedBefore = settings.IsAir ? PinEffort(ping) : null;
            board.Execute(Telecommand.Select(FlagSource.Link));
            board.Execute(new Telecommand(Opcode.ResetCounters));
            (damagedBefore, lostBefore) = (board.Parser.Damaged, board.Parser.Lost);
            try
            {
                InjectAll((int)ping.Values[1]);
                health = board.ReadCounters();
            }
            finally
            {
                if (settings.IsAir)
                    board.Post(Telecommand.SetEffort(pinnedBefore));
                board.Post(Telecommand.Select((FlagSource)ping.Values[3]));
            }

            board.Execute(new Telecommand(Opcode.Ping));
        }
        catch (BoardException error)
        {
            failure = error.Message;
        }

        List<Frame> extra =
        [
            .. _frames.CountBy(frame => frame).SelectMany(group => Enumerable.Repeat(group.Key, group.Value - 1)),
            .. _frames.Except(expected),
        ];
        return new HilReport(matrix.Slots, board.Now - started, expected.Count, [.. expected.Except(_frames)], extra)
        {
            Failure = failure,
            Health = health,
            UnansweredSlots = _unanswered,
            DamagedPackets = board.Parser.Damaged - damagedBefore,
            LostPackets = board.Parser.Lost - lostBefore,
            FrameLatency = _frameLatency.Summarise(),
            Turnaround = _turnaround.Summarise(),
            DecodeTime = _decodeTime.Summarise(),
        };
    }

    /// <summary>Pins the run's effort, and returns what was pinned before.</summary>
    private int? PinEffort(Reply ping)
    {
        if (ping.Values[0] < FirstVersionWithEffort)
        {
            throw new BoardException(
                "The board has firmware 1.0, whose search in real air finds other frames than the desktop's. Flash it again."
            );
        }

        int? before = board.ReadSettings().PinnedEffort;
        board.Execute(Telecommand.SetEffort(Effort));
        return before;
    }

    private void InjectAll(int bufferBytes)
    {
        IRowSource rows = matrix.Reader().Recentre(settings.Columns);
        ushort[] row = Rows.New(settings.Columns);
        int window = Math.Clamp(bufferBytes / Packets.WorstFrameBytes(Packets.Body + 3 + row.Length), 1, MostInFlight);
        ILookup<long, Frame> known = Known
            .Order()
            .Where(frame => frame.Slot < matrix.Slots)
            .ToLookup(frame => frame.Slot);
        TimeSpan first = board.Now;
        board.Received += Receive;
        for (int slot = 0; slot < matrix.Slots + settings.Delay; slot++)
        {
            if (RealTime)
            {
                board.ListenUntil(
                    () => false,
                    first + TimeSpan.FromMicroseconds((long)slot * DataRates.SlotMicroseconds)
                );
            }

            AwaitRoom(window);
            bool blank = !rows.Read(row);
            _sentAt.Add(board.Now);
            _inFlight.Enqueue((board.Post(Telecommand.Inject((uint)slot, row, blank)), _sentAt[slot]));
            foreach (Frame frame in known[slot])
            {
                AwaitRoom(window);
                _inFlight.Enqueue((board.Post(Telecommand.Known(frame)), board.Now));
            }

            OnSlot?.Invoke(slot);
        }

        AwaitRoom(1);
        board.Received -= Receive;
    }

    private void AwaitRoom(int window)
    {
        while (!board.ListenUntil(() => _inFlight.Count < window, board.Now + 5 * board.Patience))
        {
            _inFlight.Dequeue();
            _unanswered++;
            if (++_silences == 3)
            {
                throw new BoardException(
                    $"The board stopped answering after slot {_sentAt.Count - _inFlight.Count - 3}."
                );
            }
        }
    }

    private void Receive(Telemetry packet)
    {
        if (packet is Detections batch)
        {
            _frames.AddRange(batch.Frames);
            foreach (
                long last in batch
                    .Frames.Select(frame => frame.Slot + frame.Fragments - 1)
                    .Where(last => last < _sentAt.Count)
            )
            {
                _frameLatency.Add((board.Now - _sentAt[(int)last]).TotalMilliseconds);
            }
        }
        else if (packet is Reply reply && _inFlight.Any(slot => slot.Count == reply.CommandCount))
        {
            // Replies keep their order, so the slots before this one will not be answered any more.
            while (_inFlight.Peek().Count != reply.CommandCount)
            {
                _inFlight.Dequeue();
                _unanswered++;
            }

            _silences = 0;
            TimeSpan sent = _inFlight.Dequeue().Sent;
            if (reply.Status != ReplyStatus.Done)
                throw new BoardException($"The board refused {reply.Opcode}: {reply.Status}. Has it been reset?");
            if (reply.Opcode != Opcode.InjectSlot)
                return;
            _turnaround.Add((board.Now - sent).TotalMilliseconds);
            _decodeTime.Add(reply.Values[0] / 1000.0);
        }
    }
}
