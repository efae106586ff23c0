using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Bench;

/// <summary>Has a board send the flags of one channel, and has it do so again after each reset.</summary>
internal sealed class FlagSubscription : IDisposable
{
    // In units of the client's patience. A working concentrator gives ten slots a second. But a board that answers
    // nothing may be booting, after a hang that its watchdog had to wait out.
    private const int LongestTimeWithoutFlags = 4;
    private const int LongestBoot = 15;

    private readonly BoardClient _board;
    private readonly int _channel;
    private readonly Queue<Arrival> _arrived = new();
    private readonly ResetWatch _watch;
    private bool _hasJustBooted;
    private bool _nextFollowsReset;
    private TimeSpan _silentSince;
    private TimeSpan? _firstAnswerInSilence;

    // The board's counter of slots that were not recorded starts again with the board, so its rises are added up.
    private uint _notRecordedReading;
    private uint _notRecorded;

    /// <exception cref="BoardException">The board is silent, or cannot send this channel's flags.</exception>
    public FlagSubscription(BoardClient board, int channel)
    {
        const int ChannelsValue = 2;
        _board = board;
        _channel = channel;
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

        _notRecordedReading = board.ReadCounters()[Counter.SlotsNotRecorded];
        _watch = new ResetWatch(board.Parser, isLive: true, NoteReset);
        board.Received += Take;
        board.Execute(Telecommand.SetRecording(isOn: true));
    }

    /// <summary>The settings that the board last reported.</summary>
    public SettingsReport Settings { get; private set; }

    public int Resets { get; private set; }

    /// <summary>Called before waiting for the board.</summary>
    public Action? OnWaiting { get; init; }

    /// <summary>Waits for the next slot that arrives. Returns null once stopped.</summary>
    /// <exception cref="BoardException">The flags have ceased.</exception>
    public Arrival? Next(CancellationToken stop)
    {
        if (_arrived.Count == 0)
        {
            OnWaiting?.Invoke();
            AwaitFlags(stop);
        }

        return _arrived.TryDequeue(out Arrival? next) ? next : null;
    }

    /// <summary>
    /// Stops the board's recording, and returns the slots, of all channels, that its link had no room for.
    /// </summary>
    public uint Finish()
    {
        _board.Execute(Telecommand.SetRecording(isOn: false));
        _board.ReadCounters();
        return _notRecorded;
    }

    public void Dispose()
    {
        _board.Received -= Take;
        _watch.Dispose();
    }

    private void AwaitFlags(CancellationToken stop)
    {
        _silentSince = _board.Now;
        _firstAnswerInSilence = null;
        bool IsOver() => _arrived.Count > 0 || stop.IsCancellationRequested;
        while (true)
        {
            _board.ListenUntil(() => IsOver() || _hasJustBooted, _board.Now + _board.Patience);
            if (IsOver())
                return;

            GiveUpIfOverdue();

            // The answer tells of a reset whose own packet was lost, and of the settings that the board now has.
            _board.Post(new Telecommand(Opcode.ReadSettings));
            if (_nextFollowsReset)
                _board.Post(Telecommand.SetRecording(isOn: true));
            _hasJustBooted = false;
        }
    }

    private void GiveUpIfOverdue()
    {
        if (_board.Now - _firstAnswerInSilence > LongestTimeWithoutFlags * _board.Patience)
            throw new BoardException("The board answers, but no flags are coming. Try obdec doctor --port.");
        if (_board.Now - _silentSince > LongestBoot * _board.Patience)
            throw new BoardException("No flags are coming, and the board is silent. Check the cable and the power.");
    }

    private void NoteReset(BoardReset reset)
    {
        Resets++;
        _hasJustBooted = true;
        _nextFollowsReset = true;
        _silentSince = _board.Now;
        _firstAnswerInSilence = null;
        _notRecordedReading = 0;
    }

    private void Take(Telemetry packet)
    {
        switch (packet)
        {
            case HeardFlags flags when flags.Channel == _channel:
                _arrived.Enqueue(new Arrival(flags, _board.Now, _nextFollowsReset, Settings));
                _nextFollowsReset = false;
                break;
            case SettingsReport report:
                Settings = report;
                _firstAnswerInSilence ??= _board.Now;
                break;
            case Housekeeping health:
                uint reading = health[Counter.SlotsNotRecorded];
                _notRecorded += reading - Math.Min(reading, _notRecordedReading);
                _notRecordedReading = reading;
                break;
        }
    }

    /// <param name="FollowsReset">Whether the board has been reset since the slot before.</param>
    internal sealed record Arrival(HeardFlags Flags, TimeSpan Time, bool FollowsReset, SettingsReport Settings);
}
