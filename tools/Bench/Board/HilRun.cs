using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Bench;

/// <summary>
/// Hardware in the loop: injects a recording into a board, and compares its frames with the desktop's.
/// </summary>
public sealed class HilRun(BoardClient board, DecoderSettings settings, FlagMatrix matrix)
{
    private const int FirstVersionWithEffort = 0x010100;

    // Where a ping's reply has each of its values.
    private const int VersionValue = 0;
    private const int BufferBytesValue = 1;
    private const int FlagSourceValue = 3;

    private readonly SlotInjector _injector = new(board, settings);
    private Housekeeping? _health;
    private long _damagedBefore;
    private long _lostBefore;

    /// <summary>Whether slots go 102.4 ms apart, rather than as fast as the board takes them.</summary>
    public bool RealTime { get; init; }

    /// <summary>Frames to name to the board, each after its first slot.</summary>
    public IReadOnlyList<Frame> Known { get; init; } = [];

    /// <summary>
    /// Real air: the effort that both sides work at. Injected slots wait for the board, so it needs to shed nothing.
    /// </summary>
    public int Effort { get; init; } = Firmware.Effort.Full;

    public Action<int>? OnSlot { get; init; }

    public HilReport Run()
    {
        List<Frame> expected = DecodeOnDesktop();
        TimeSpan started = board.Now;
        string? failure = null;
        try
        {
            DecodeOnBoard();
        }
        catch (BoardException error)
        {
            failure = error.Message;
        }

        List<Frame> found = _injector.Frames;
        List<Frame> missing = [.. expected.Except(found)];
        List<Frame> extra = [.. Repeats(found), .. found.Except(expected)];
        return new HilReport(matrix.Slots, board.Now - started, expected.Count, missing, extra)
        {
            Failure = failure,
            Health = _health,
            UnansweredSlots = _injector.Unanswered,
            DamagedPackets = board.Parser.Damaged - _damagedBefore,
            LostPackets = board.Parser.Lost - _lostBefore,
            FrameLatency = _injector.FrameLatency.Summarise(),
            Turnaround = _injector.Turnaround.Summarise(),
            DecodeTime = _injector.DecodeTime.Summarise(),
        };
    }

    /// <summary>Each frame, once for every time that it came after its first.</summary>
    private static IEnumerable<Frame> Repeats(List<Frame> frames) =>
        frames.GroupBy(frame => frame).SelectMany(copies => copies.Skip(1));

    private List<Frame> DecodeOnDesktop()
    {
        // In real air a board's buffers bound its work in a slot, so the desktop must have the same ones.
        var replay = new Replay(settings)
        {
            BoardSized = settings.IsAir,
            Effort = Effort,
            Known = Known,
        };
        List<Frame> frames = [];
        replay.Run([matrix.Reader()], frames.Add);
        return frames;
    }

    private void DecodeOnBoard()
    {
        Reply ping = board.Execute(new Telecommand(Opcode.Ping));
        board.Execute(Telecommand.Configure(settings));
        int? pinnedBefore = settings.IsAir ? PinEffort(ping) : null;
        board.Execute(Telecommand.Select(FlagSource.Link));
        board.Execute(new Telecommand(Opcode.ResetCounters));
        _damagedBefore = board.Parser.Damaged;
        _lostBefore = board.Parser.Lost;
        try
        {
            _injector.Inject(matrix, Known, (int)ping.Values[BufferBytesValue], RealTime, OnSlot);
            _health = board.ReadCounters();
        }
        finally
        {
            // The board may have gone silent, so these are sent without waiting for their replies.
            if (settings.IsAir)
                board.Post(Telecommand.SetEffort(pinnedBefore));
            board.Post(Telecommand.Select((FlagSource)ping.Values[FlagSourceValue]));
        }

        // Replies keep their order, so this one shows that the board is as it was found.
        board.Execute(new Telecommand(Opcode.Ping));
    }

    /// <summary>Pins the run's effort, and returns what was pinned before.</summary>
    private int? PinEffort(Reply ping)
    {
        if (ping.Values[VersionValue] < FirstVersionWithEffort)
        {
            throw new BoardException(
                "The board has firmware 1.0, whose search in real air finds other frames than the desktop's. "
                    + "Flash it again."
            );
        }

        int? before = board.ReadSettings().PinnedEffort;
        board.Execute(Telecommand.SetEffort(Effort));
        return before;
    }
}
