using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>
/// Hardware in the loop: feeds flags to a board, over its link or through its concentrator, and compares its frames
/// with the desktop's.
/// </summary>
public sealed class HilRun
{
    private readonly BoardClient _board;
    private readonly DecoderSettings _settings;
    private readonly IRowSource[] _channels;
    private Housekeeping? _health;
    private SpiFeed? _spiFeed;
    private long _slots;
    private long _damagedBefore;
    private long _lostBefore;

    public HilRun(BoardClient board, DecoderSettings settings, FlagMatrix matrix)
        : this(board, settings, [matrix.Reader()]) { }

    /// <param name="channels">The rows of each channel. They are read one slot at a time, and may never end.</param>
    public HilRun(BoardClient board, DecoderSettings settings, IReadOnlyList<IRowSource> channels)
    {
        _board = board;
        _settings = settings;
        _channels = [.. channels.Select(rows => rows.Recentre(settings.Columns))];
    }

    /// <summary>Whether slots go 102.4 ms apart, rather than as fast as the board takes them.</summary>
    public bool RealTime { get; init; }

    /// <summary>Frames to name to the board, each after its first slot.</summary>
    public IReadOnlyList<Frame> Known { get; init; } = [];

    /// <summary>
    /// Real air: the effort that both sides work at. Injected slots wait for the board, so it needs to shed nothing.
    /// </summary>
    public int Effort { get; init; } = Firmware.Effort.Full;

    /// <summary>Whether a byte that was lost or damaged fails the run, even if it was sent again.</summary>
    public bool IsStrict { get; init; }

    /// <summary>Whether a run may pass without comparing a frame.</summary>
    public bool AllowsNoFrames { get; init; }

    public Action<int>? OnSlot { get; init; }

    /// <summary>Sees each of the board's frames as it comes.</summary>
    public Action<Frame>? OnFrame { get; init; }

    /// <summary>
    /// The concentrator to send the flags through, in real time, so that the board reads them over SPI. It takes one
    /// channel, and no known frames.
    /// </summary>
    internal ReplayPortClient? ReplayPort { get; init; }

    /// <summary>All the times of the last run, of which its report has only the percentiles.</summary>
    internal SlotComparison? Measured { get; private set; }

    public HilReport Run()
    {
        var twin = new DesktopTwin(_settings, _channels.Length, Effort);
        var comparison = new SlotComparison(_settings) { OnFrame = OnFrame };
        Measured = comparison;
        var linkFeed = new LinkFeed(_board, twin, comparison);
        var tally = new SpiTally();
        if (ReplayPort != null)
        {
            var ledger = new SlotLedger(twin, comparison, tally, _settings.Columns);
            _spiFeed = new SpiFeed(_board, ReplayPort, _settings, ledger) { OnSlot = OnSlot };
        }

        TimeSpan started = _board.Now;
        string? failure = null;
        try
        {
            CompareOnBorrowedBoard(linkFeed, tally);
        }
        catch (BoardException error)
        {
            failure = error.Message;
        }

        int Capped(long count) => (int)Math.Min(count, int.MaxValue);
        return new HilReport(
            Capped(_spiFeed?.Slots ?? _slots),
            _board.Now - started,
            Capped(comparison.ExpectedFrames),
            comparison.Missing,
            comparison.Extra
        )
        {
            Failure = failure,
            Health = _health,
            MatchedFrames = comparison.MatchedFrames,
            BusyCells = comparison.BusyCells,
            UnansweredSlots = linkFeed.IsAwaitingAnswer ? 1 : 0,
            Spi = _spiFeed == null ? null : tally,
            DamagedPackets = _board.Parser.Damaged - _damagedBefore,
            LostPackets = Math.Max(0, _board.Parser.Lost - _lostBefore),
            Resends = _board.Resends,
            IsStrict = IsStrict,
            AllowsNoFrames = AllowsNoFrames,
            FrameLatency = comparison.FrameLatency.Summarise(),
            Turnaround = comparison.Turnaround.Summarise(),
            DecodeTime = comparison.DecodeTime.Summarise(),
        };
    }

    /// <summary>Call this while a live input is silent, so that a pulled cable still ends the run.</summary>
    internal void Attend()
    {
        if (_spiFeed == null)
            _board.ListenUntil(() => false, _board.Now + TimeSpan.FromMilliseconds(1));
        else
            _spiFeed.Attend();
    }

    private void CompareOnBorrowedBoard(LinkFeed linkFeed, SpiTally tally)
    {
        using var loan = new BoardLoan(_board);
        try
        {
            loan.Prepare(_settings, _channels.Length, Effort);

            // The port may have been opened in the middle of a packet.
            _damagedBefore = _board.Parser.Damaged;
            _lostBefore = _board.Parser.Lost;
            if (_spiFeed == null)
                InjectAll(linkFeed);
            else
                PlayAll(_spiFeed, loan, tally);
        }
        catch
        {
            loan.ReturnWithoutWaiting();
            throw;
        }

        loan.Return();
    }

    private void PlayAll(SpiFeed feed, BoardLoan loan, SpiTally tally)
    {
        loan.PrepareForSpi();
        _board.Received += tally.NoteHealth;
        try
        {
            feed.Play(_channels.Single(), loan);
            _health = _board.ReadCounters();
        }
        finally
        {
            _board.Received -= tally.NoteHealth;
            ReplayPort!.Release();
        }
    }

    private void InjectAll(LinkFeed feed)
    {
        ILookup<long, Frame> knownBySlot = Known.Order().ToLookup(frame => frame.Slot);
        ushort[][] rows = [.. _channels.Select(_ => Rows.New(_settings.Columns))];
        bool[] hasEnded = new bool[_channels.Length];
        TimeSpan started = _board.Now;

        // After the last row, blank slots push the last frames out of the decoder.
        for (long slot = 0; ReadRows(rows, hasEnded) || slot < _slots + _settings.Delay; slot++)
        {
            if (RealTime)
                _board.ListenUntil(() => false, started + TimeSpan.FromMicroseconds(slot * DataRates.SlotMicroseconds));
            for (int channel = 0; channel < rows.Length; channel++)
                feed.Inject(channel, slot, rows[channel], blank: hasEnded[channel]);
            if (slot < _slots)
            {
                foreach (Frame frame in knownBySlot[slot])
                    feed.NameKnown(frame);
            }

            OnSlot?.Invoke((int)slot);
        }

        _health = _board.ReadCounters();
    }

    /// <summary>Reads the next row of each channel that has not ended, and says whether any had one.</summary>
    private bool ReadRows(ushort[][] rows, bool[] hasEnded)
    {
        for (int channel = 0; channel < rows.Length; channel++)
            hasEnded[channel] = hasEnded[channel] || !_channels[channel].Read(rows[channel]);
        if (hasEnded.All(ended => ended))
            return false;

        _slots++;
        return true;
    }
}
