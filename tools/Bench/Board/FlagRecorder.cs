using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Hal;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>
/// What one channel of a board hears, as a matrix. A slot that did not arrive becomes a row of free flags, so that the
/// rows keep their places in time.
/// </summary>
internal sealed class FlagRecorder : IRowSource, IDisposable
{
    // In units of the client's patience. A working concentrator gives ten slots a second.
    private const int LongestSilence = 4;

    // A longer jump of the slot counter is a new start, and not a gap.
    private const int LongestGapSlots = 10_000;

    private readonly BoardClient _board;
    private readonly int _channel;
    private readonly CancellationToken _stop;
    private readonly Queue<HeardFlags> _arrived = new();
    private readonly uint _notRecordedBefore;
    private uint _nextSlot;

    /// <summary>Has the board start sending its flags.</summary>
    public FlagRecorder(BoardClient board, int channel, CancellationToken stop)
    {
        const int ChannelsValue = 2;
        _board = board;
        _channel = channel;
        _stop = stop;
        uint channels = board.Execute(new Telecommand(Opcode.Ping)).Values[ChannelsValue];
        if (channel >= channels)
            throw new BoardException($"The board has no channel {channel}. Its channels are 0 to {channels - 1}.");

        Settings = board.ReadSettings();
        if (Settings.Source != FlagSource.Concentrator)
        {
            throw new BoardException(
                "The board takes its flags from the link. Run \"send source --from concentrator\" first."
            );
        }

        _notRecordedBefore = board.ReadCounters()[Counter.SlotsNotRecorded];
        board.Received += Take;
        board.Execute(Telecommand.SetRecording(isOn: true));
    }

    public SettingsReport Settings { get; }

    public int Columns => Settings.Settings.Columns;

    public long Slots { get; private set; }

    /// <summary>Rows that stand for slots which did not arrive, or in which nothing was measured.</summary>
    public long EmptyRows { get; private set; }

    /// <summary>The board's slot counter at the first row.</summary>
    public uint? FirstSlot { get; private set; }

    /// <summary>Called before the recorder waits for the board.</summary>
    public Action? OnWaiting { get; init; }

    /// <summary>Waits for the next slot. Returns false once the recorder is stopped.</summary>
    public bool Read(Span<ushort> row)
    {
        if (!AwaitSlot())
            return false;

        HeardFlags next = _arrived.Peek();
        FirstSlot ??= next.Slot;
        uint gap = Slots == 0 ? 0 : next.Slot - _nextSlot;
        row.Clear();
        Slots++;
        if (gap is > 0 and <= LongestGapSlots)
        {
            _nextSlot++;
            EmptyRows++;
            return true;
        }

        _arrived.Dequeue();
        _nextSlot = next.Slot + 1;
        if ((next.Status & SlotRecord.Blank) == 0)
            next.Row.CopyTo(row);
        else
            EmptyRows++;
        return true;
    }

    /// <summary>
    /// Stops the board's recording, and returns the slots, of all channels, that its link had no room for.
    /// </summary>
    public uint Finish()
    {
        _board.Execute(Telecommand.SetRecording(isOn: false));
        return _board.ReadCounters()[Counter.SlotsNotRecorded] - _notRecordedBefore;
    }

    public void Dispose() => _board.Received -= Take;

    private bool AwaitSlot()
    {
        if (_arrived.Count == 0)
            OnWaiting?.Invoke();

        TimeSpan deadline = _board.Now + LongestSilence * _board.Patience;
        if (!_board.ListenUntil(() => _arrived.Count > 0 || _stop.IsCancellationRequested, deadline))
            throw new BoardException("No flags are coming. The board has been reset, or its concentrator is silent.");
        return _arrived.Count > 0;
    }

    private void Take(Telemetry packet)
    {
        if (packet is HeardFlags flags && flags.Channel == _channel && flags.Columns == Columns)
            _arrived.Enqueue(flags);
    }
}
