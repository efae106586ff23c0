using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Hal;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.VirtualBoard;

/// <summary>
/// A <see cref="Replay"/> against the clock on a board in its low-power mode, which no host disturbs. It tells how much
/// of the time the chip is awake.
/// </summary>
internal sealed class SleepingReplay : IPower
{
    // Assumed: the time that the chip takes to fall asleep and to wake, in which it draws its full current.
    private const int TransitionMicroseconds = 1000;

    private const int BitsPerByteOnTheLine = 10;
    private const int UartFifoBytes = 128;

    private readonly Replay _options;
    private readonly DecoderSettings _settings;
    private readonly Rig _rig;
    private readonly PacedClock _clock;
    private readonly SlotLoop _loop;
    private readonly TelemetryParser _parser;
    private readonly CommandEncoder _commands = new();
    private readonly IRowSource[] _sources;
    private readonly double _byteMicroseconds;
    private Housekeeping? _health;
    private long _asleepMicroseconds;
    private long _lastStep;
    private long _writesSeen;
    private long _lastWrite;

    /// <param name="options">They must have a speed. Their known frames, capture and tap are not used.</param>
    public SleepingReplay(Replay options, DecoderSettings settings, IReadOnlyList<IRowSource> channels, int sleepSlots)
    {
        _options = options;
        _settings = settings;
        _sources = [.. channels.Select(channel => channel.Recentre(settings.Columns))];
        _parser = new TelemetryParser(packet => _health = packet as Housekeeping ?? _health);
        double baud = options.Baud ?? BoardDescription.PresetBaud;
        _byteMicroseconds = BitsPerByteOnTheLine * TimeSpan.MicrosecondsPerSecond / baud;
        _rig = new Rig(channels.Count);
        _clock = new PacedClock(options.Speed!);

        MemoryPlan plan = options.Plan(channels.Count);
        var ports = new BoardPorts(_rig.Concentrator, _rig.Link, _clock, _rig.Marker, _rig.Watchdog, new UnknownHeap());
        ports.Power = this;
        options.OnPhase?.Invoke(ReplayPhase.StartUp);
        _loop = new SlotLoop(ports, settings, plan);
        options.OnPhase?.Invoke(ReplayPhase.Outside);
        if (!_loop.TrySetSleep(sleepSlots))
            throw new ArgumentOutOfRangeException(nameof(sleepSlots));
    }

    /// <summary>As on a board, any write is taken to have filled the UART's FIFO.</summary>
    bool IPower.IsSending
    {
        get
        {
            NoteWrites();
            return _clock.Now - _lastWrite < UartFifoBytes * _byteMicroseconds;
        }
    }

    void IPower.Sleep(int microseconds)
    {
        _clock.Pass(microseconds);
        _asleepMicroseconds += microseconds - TransitionMicroseconds;
    }

    void IPower.Reboot() => throw new NotSupportedException("A replay sends no such command.");

    /// <summary>Plays the whole recording, and returns the last housekeeping.</summary>
    public (Housekeeping Health, double AwakeShare) Play()
    {
        WorkOffBacklog();
        if (_options.Effort != null)
            PinEffort();

        double awakeShare = PlayAgainstTheClock();

        // Blank slots push the last frames out of the decoder.
        _rig.Link.BytesPerWrite = int.MaxValue;
        WorkOffBacklog();
        for (int blank = 0; blank < _settings.Delay; blank++)
        {
            _rig.EndSlot();
            WorkOffBacklog();
        }

        Command(new Telecommand(Opcode.ReadCounters));
        return (_health!, awakeShare);
    }

    /// <summary>The command keeps the board awake for a while, which must be over before the recording.</summary>
    private void PinEffort()
    {
        Command(Telecommand.SetEffort(_options.Effort));
        _loop.StepOrIdle();
        _clock.Pass(LowPower.HostMicroseconds);
    }

    /// <summary>Returns the share of that time in which the chip was awake.</summary>
    private double PlayAgainstTheClock()
    {
        ushort[]?[] rows = [.. _sources.Select(_ => Rows.New(_settings.Columns))];
        long began = _clock.Now;
        for (long slotEnd = began + DataRates.SlotMicroseconds; ReadSlot(rows); slotEnd += DataRates.SlotMicroseconds)
        {
            while (_clock.Now < slotEnd)
            {
                if (_options.Baud != null)
                    _rig.Link.BytesPerWrite = Math.Max(1, (int)((_clock.Now - _lastStep) / _byteMicroseconds));
                _lastStep = _clock.Now;
                BeginStep();
                _loop.StepOrIdle();
                EndStep();
            }

            _rig.EndSlot(rows);
        }

        return 1 - (double)_asleepMicroseconds / Math.Max(1, _clock.Now - began);
    }

    /// <summary>A channel whose matrix has ended goes on with null rows. Says whether any had a row.</summary>
    private bool ReadSlot(ushort[]?[] rows)
    {
        for (int channel = 0; channel < rows.Length; channel++)
        {
            if (rows[channel] is ushort[] row && !_sources[channel].Read(row))
                rows[channel] = null;
        }

        return rows.Any(row => row != null);
    }

    private void Command(Telecommand command)
    {
        _rig.Link.Send(_commands.Encode(command));
        WorkOffBacklog();
    }

    private void WorkOffBacklog()
    {
        bool didWork = true;
        while (didWork)
        {
            BeginStep();
            didWork = _loop.Step();
            EndStep();
        }
    }

    private void BeginStep() =>
        _options.OnPhase?.Invoke(_rig.Concentrator.NextSlotIsMeasured ? ReplayPhase.Slot : ReplayPhase.Other);

    private void EndStep()
    {
        _options.OnPhase?.Invoke(ReplayPhase.Outside);
        NoteWrites();
        _rig.Link.Drain(_parser.Feed);
    }

    private void NoteWrites()
    {
        if (_rig.Link.Writes != _writesSeen)
            _lastWrite = _clock.Now;
        _writesSeen = _rig.Link.Writes;
    }
}
