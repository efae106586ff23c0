using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Hal;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.VirtualBoard;

/// <summary>
/// One run of a <see cref="Replay"/>: the firmware on its rig, with the concentrator's air and the host's side of the
/// link.
/// </summary>
internal sealed class ReplayRun
{
    private const int BitsPerByteOnTheLine = 10;

    private readonly Replay _options;
    private readonly DecoderSettings _settings;
    private readonly Rig _rig;
    private readonly PacedClock? _pacedClock;
    private readonly SlotLoop _loop;
    private readonly FrameSorter _sorter;
    private readonly TelemetryParser _parser;
    private readonly Action<byte[], int> _receive;
    private readonly CommandEncoder _commands = new();
    private readonly Queue<Frame> _known;
    private readonly IRowSource[] _sources;

    // A channel whose matrix has ended goes on with null rows.
    private readonly ushort[]?[] _rows;
    private Housekeeping? _health;
    private long _lastStepMicroseconds;
    private long _slots;

    // Null until the recording has ended.
    private OwnSlotCounts? _ownCounts;

    public ReplayRun(Replay options, DecoderSettings settings, IReadOnlyList<IRowSource> channels, Action<Frame> output)
    {
        _options = options;
        _settings = settings;
        _sorter = new FrameSorter(settings.Window, output);
        _parser = new TelemetryParser(Take);
        _receive = Receive;
        _known = new Queue<Frame>(options.Known.Order());
        _sources = [.. channels.Select(channel => channel.Recentre(settings.Columns))];
        _rows = [.. channels.Select(_ => Rows.New(settings.Columns))];

        _rig = new Rig(channels.Count);
        LimitLinkTo(DataRates.SlotMicroseconds);
        _pacedClock = options.Speed == null ? null : new PacedClock(options.Speed);
        _loop = StartFirmware(options.Plan(channels.Count));
    }

    /// <summary>Plays the whole recording, and returns the last housekeeping.</summary>
    public Housekeeping Play()
    {
        // The first step finds the concentrator and starts its channels.
        Step(ReplayPhase.Other);
        if (_options.Effort != null)
            Command(Telecommand.SetEffort(_options.Effort));

        if (_pacedClock == null)
            PlayInStep();
        else
            PlayAgainstTheClock(_pacedClock);

        EmptyQueue();
        Command(new Telecommand(Opcode.ReadCounters));
        EmptyQueue();
        _sorter.Finish();
        return _ownCounts!.Value.Correct(_health!, _slots * _sources.Length);
    }

    private SlotLoop StartFirmware(MemoryPlan plan)
    {
        BoardPorts ports = _rig.Ports();
        if (_pacedClock != null)
            ports = new BoardPorts(ports.Spi, ports.Link, _pacedClock, ports.Marker, ports.Watchdog, ports.Heap);
        ports = _options.Tap?.Invoke(ports) ?? ports;

        _options.OnPhase?.Invoke(ReplayPhase.StartUp);
        var loop = new SlotLoop(ports, _settings, plan);
        _options.OnPhase?.Invoke(ReplayPhase.Outside);
        return loop;
    }

    /// <summary>Ends each slot only when the firmware is done with the last.</summary>
    private void PlayInStep()
    {
        for (long slot = 0; ReadSlot(); slot++)
        {
            _rig.EndSlot(_rows);
            bool hasWritten = Step(ReplayPhase.Slot).HasWritten;

            // On a modelled line, packets of earlier slots may still be in the queue.
            if (_options.Baud == null || !hasWritten)
                _sorter.Reach(slot);
            while (NextKnownFrameStartsIn(slot))
                Command(Telecommand.Known(_known.Dequeue()));
        }

        // Blank slots push the last frames out of the decoder.
        for (int blank = 0; blank < _settings.Delay; blank++)
        {
            _rig.EndSlot();
            Step(ReplayPhase.Other);
        }
    }

    /// <summary>
    /// Ends each slot when its time has come, whatever the firmware is doing. What the FIFO cannot hold is lost.
    /// </summary>
    private void PlayAgainstTheClock(PacedClock clock)
    {
        long slotEnd = clock.Now;
        for (long slot = 0; ReadSlot(); slot++)
        {
            slotEnd += DataRates.SlotMicroseconds;
            bool hasCaughtUp = WorkUntil(clock, slotEnd);
            if (hasCaughtUp)
                _sorter.Reach(slot - 1);
            _rig.EndSlot(_rows);
            while (NextKnownFrameStartsIn(slot))
                Send(Telecommand.Known(_known.Dequeue()));
        }

        for (int blank = 0; blank < _settings.Delay; blank++)
        {
            slotEnd += DataRates.SlotMicroseconds;
            WorkUntil(clock, slotEnd);
            _rig.EndSlot();
        }

        // No more slots come, and the firmware may finish those that it has.
        bool isBusy = true;
        while (isBusy)
            isBusy = Step(ReplayPhase.Other).DidWork;
    }

    /// <summary>Returns whether the firmware ended with nothing left to decode or to send.</summary>
    private bool WorkUntil(PacedClock clock, long microseconds)
    {
        bool hasCaughtUp = false;
        while (clock.Now < microseconds)
        {
            LimitLinkTo(clock.Now - _lastStepMicroseconds);
            _lastStepMicroseconds = clock.Now;
            bool slotIsWaiting = _rig.Concentrator.NextSlotIsMeasured;
            (bool didWork, bool hasWritten) = Step(slotIsWaiting ? ReplayPhase.Slot : ReplayPhase.Other);
            hasCaughtUp = !didWork && !hasWritten;
            if (!didWork)
                clock.Idle();
        }

        return hasCaughtUp;
    }

    /// <summary>Lets the next write take what the modelled line, if there is one, carries in so long.</summary>
    private void LimitLinkTo(long microseconds)
    {
        if (_options.Baud is not int baud)
            return;

        double seconds = (double)microseconds / TimeSpan.MicrosecondsPerSecond;
        int bytes = (int)(baud * seconds / BitsPerByteOnTheLine);
        _rig.Link.BytesPerWrite = Math.Max(1, bytes);
    }

    private bool NextKnownFrameStartsIn(long slot) => _known.TryPeek(out Frame frame) && frame.Slot == slot;

    /// <summary>Reads the next row of every channel, and says whether any had one.</summary>
    private bool ReadSlot()
    {
        bool any = false;
        for (int channel = 0; channel < _rows.Length; channel++)
        {
            if (_rows[channel] is ushort[] row && _sources[channel].Read(row))
                any = true;
            else
                _rows[channel] = null;
        }

        if (any)
            _slots++;
        else
            _ownCounts = OwnSlotCounts.Of(_loop.Counters);
        return any;
    }

    private void Send(Telecommand command) => _rig.Link.Send(_commands.Encode(command));

    /// <summary>Sends a telecommand, and gives the firmware a step in which to obey it.</summary>
    private void Command(Telecommand command)
    {
        Send(command);
        Step(ReplayPhase.Other);
    }

    private void EmptyQueue()
    {
        bool hasWritten = true;
        while (hasWritten)
            hasWritten = Step(ReplayPhase.Other).HasWritten;
    }

    private (bool DidWork, bool HasWritten) Step(ReplayPhase phase)
    {
        bool readsLastOwnSlots = _ownCounts != null && _rig.Concentrator.NextSlotIsMeasured;
        _options.OnPhase?.Invoke(phase);
        bool didWork = _loop.Step();
        _options.OnPhase?.Invoke(ReplayPhase.Outside);
        if (readsLastOwnSlots)
            _ownCounts = OwnSlotCounts.Of(_loop.Counters);
        bool hasWritten = _rig.Link.Drain(_receive);
        return (didWork, hasWritten);
    }

    private void Receive(byte[] bytes, int count)
    {
        _options.Capture?.Write(bytes, 0, count);
        _parser.Feed(bytes, count);
    }

    private void Take(Telemetry packet)
    {
        if (packet is Detections batch)
            _sorter.Add(batch);
        else if (packet is Housekeeping health)
            _health = health;
    }
}
