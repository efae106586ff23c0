using System.Diagnostics;
using OnboardDecoder.Firmware;
using OnboardDecoder.Hal;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.VirtualBoard;

/// <summary>The firmware's slot loop in real time, behind a pseudo-terminal.</summary>
public sealed class LiveBoard : IClock, IDisposable
{
    // The estimate for a real board, from its reset to its first packet.
    private const int RebootMicroseconds = 1_000_000;

    private readonly PseudoTerminal _terminal;
    private readonly ILiveConcentrator _concentrator;
    private readonly ModelledUart? _uart;
    private readonly BoardSpeed? _speed;
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly LivePower _power;
    private readonly BoardPorts _ports;
    private readonly MemoryPlan _plan;
    private readonly DecoderSettings _settings;

    // Telecommands change the settings in place, so those of boot are kept as the words of one.
    private readonly ushort[] _wordsAtBoot = new ushort[DecoderSettings.Words];
    private readonly int _sleepSlotsAtBoot;
    private readonly int _channels;
    private readonly byte[] _unheard = new byte[1024];
    private SlotLoop _loop;
    private bool _isBooting;

    // What each channel hears, and when the present slot ends.
    private IRowSource?[] _air = [];
    private long _slotEnd;

    // With a modelled speed: the busy time that has been waited out, and when the last wait should have ended.
    private long _paidMicroseconds;
    private long _freeAtMicroseconds;

    // The time that the concentrator has been told of.
    private long _passedMicroseconds;

    /// <summary>A board with memory for every data rate, and the desktop's own speed.</summary>
    public LiveBoard(DecoderSettings settings)
        : this(settings, new BoardDescription(), speed: null) { }

    /// <param name="speed">If given, the board waits for as long as its instructions would have taken.</param>
    /// <param name="concentrator">What is on its SPI bus, if not the emulator.</param>
    /// <param name="sleepSlots">The longest sleep at boot, or 0 to boot with the low-power mode off.</param>
    /// <exception cref="InputException">The settings do not fit the preset's memory.</exception>
    internal LiveBoard(
        DecoderSettings settings,
        BoardDescription description,
        BoardSpeed? speed,
        ILiveConcentrator? concentrator = null,
        int sleepSlots = 0
    )
    {
        MemoryPlan plan = description.PlanMemory();
        if (description.Preset == null)
            plan.Include(settings);
        if (!plan.Holds(settings))
        {
            throw new InputException(
                "These settings do not fit the preset's memory, and a real board would refuse them too."
            );
        }

        _channels = description.Channels;
        _concentrator = concentrator ?? new LiveEmulator(description.NewConcentrator());
        _terminal = new PseudoTerminal();
        ISerialLink link = _terminal;
        if (description.FaultRate > 0)
            link = new NoisyLink(link, description.FaultRate, description.Seed);
        if (description.Baud is int baud)
            _uart = new ModelledUart(link, baud);

        _power = new LivePower(_uart, BeDeafFor);
        _ports = new BoardPorts(
            _concentrator.Spi,
            _uart ?? link,
            this,
            new VirtualPin(),
            new VirtualPin(),
            new UnknownHeap()
        )
        {
            Power = _power,
        };
        _plan = plan;
        _settings = settings;
        settings.Write(_wordsAtBoot, 0);
        _sleepSlotsAtBoot = sleepSlots;
        _speed = speed;
        _loop = Boot();
    }

    public string Port => _terminal.Path;

    /// <summary>Runs until stopped. The concentrator hears <paramref name="air"/>, and then silence.</summary>
    public void Run(IRowSource? air, CancellationToken stop) => Run([air], stop);

    public void Dispose() => _terminal.Dispose();

    int IClock.Microseconds()
    {
        WaitOutInstructions();
        return (int)ElapsedMicroseconds();
    }

    void IClock.Idle()
    {
        _terminal.Wait(_uart is { IsCarrying: true } ? 1 : RuntimeTick.Milliseconds);
        _freeAtMicroseconds = ElapsedMicroseconds();
    }

    /// <summary>The same, with what each channel hears. A channel without a matrix hears silence.</summary>
    internal void Run(IRowSource?[] air, CancellationToken stop)
    {
        Array.Resize(ref air, _channels);
        _air = air;
        _slotEnd = ElapsedMicroseconds() + DataRates.SlotMicroseconds;
        while (!stop.IsCancellationRequested)
        {
            _loop.StepOrIdle();
            if (_power.WantsReboot)
                Reboot();

            // A simulated bus takes its time at once, which would make the concentrator's slots come too fast.
            while (MoveSurroundingsOn() > TimeSpan.MicrosecondsPerMillisecond)
                Thread.Sleep(1);

            EndSlotsThatAreDue();
        }
    }

    private SlotLoop Boot()
    {
        _isBooting = true;
        var loop = new SlotLoop(_ports, _settings, _plan);
        loop.TrySetSleep(_sleepSlotsAtBoot);
        loop.AnnounceSettings();

        // The instructions that a board spends on booting are left out.
        _paidMicroseconds = _speed?.BusyMicroseconds ?? 0;
        _isBooting = false;
        return loop;
    }

    /// <summary>Only the firmware starts afresh. The concentrator is another chip, and counts on.</summary>
    private void Reboot()
    {
        _power.WantsReboot = false;
        BeDeafFor(RebootMicroseconds);
        _settings.Read(_wordsAtBoot, 0);
        _loop = Boot();
    }

    /// <summary>Lets time pass in which the firmware does not run, and the host's bytes are lost.</summary>
    private void BeDeafFor(int microseconds)
    {
        long end = ElapsedMicroseconds() + microseconds;
        while (ElapsedMicroseconds() < end)
        {
            Thread.Sleep(1);
            _terminal.Read(_unheard);
            MoveSurroundingsOn();
            EndSlotsThatAreDue();
        }

        _freeAtMicroseconds = ElapsedMicroseconds();
    }

    /// <summary>The concentrator does not wait for the firmware.</summary>
    private void EndSlotsThatAreDue()
    {
        for (; ElapsedMicroseconds() >= _slotEnd; _slotEnd += DataRates.SlotMicroseconds)
            _concentrator.EndSlot([.. Enumerable.Range(0, _channels).Select(NextRow)]);
    }

    /// <summary>The UART and the concentrator work on, whatever the firmware is doing.</summary>
    /// <returns>The microseconds by which the concentrator is ahead.</returns>
    private long MoveSurroundingsOn()
    {
        _uart?.Deliver();
        long passed = ElapsedMicroseconds() - _passedMicroseconds;
        _passedMicroseconds += passed;
        return _concentrator.Pass(passed);
    }

    private ushort[] NextRow(int channel)
    {
        // A telecommand may have changed the channel's width since the last slot.
        int columns = _concentrator.Columns(channel);
        ushort[] row = Rows.New(columns);
        if (columns > 0 && _air[channel] is IRowSource rows && !rows.Recentre(columns).Read(row))
            _air[channel] = null;
        return row;
    }

    /// <summary>
    /// Sleeps until the instructions so far would have been executed. Sleeping too long is made up for later.
    /// </summary>
    private void WaitOutInstructions()
    {
        if (_speed == null || _isBooting)
            return;

        long busy = _speed.BusyMicroseconds;
        long oldestCredit = ElapsedMicroseconds() - RuntimeTick.Microseconds;
        _freeAtMicroseconds = Math.Max(_freeAtMicroseconds, oldestCredit) + busy - _paidMicroseconds;
        _paidMicroseconds = busy;
        while (_freeAtMicroseconds - ElapsedMicroseconds() >= TimeSpan.MicrosecondsPerMillisecond)
        {
            Thread.Sleep(1);
            MoveSurroundingsOn();
        }
    }

    private long ElapsedMicroseconds() => _clock.Elapsed.Ticks / TimeSpan.TicksPerMicrosecond;
}
