using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// The whole firmware. The constructor makes every allocation; <see cref="StepOrIdle"/> is then called for ever.
/// </summary>
public sealed class SlotLoop
{
    /// <summary>Major, minor and patch, a byte each.</summary>
    public const int FirmwareVersion = 0x010200;

    private readonly IClock _clock;
    private readonly IPin _marker;
    private readonly IPin _watchdog;
    private readonly PacketQueue _queue;
    private readonly Housekeeper _housekeeper;
    private readonly Chores _chores;
    private readonly DecoderBank _bank;
    private readonly Sleeper _sleeper;
    private readonly SettingsReporter _settingsReporter;
    private readonly CommandHandler _commands;

    /// <summary>
    /// Allocates what <paramref name="plan"/> describes, and makes the hop table. Telecommands change
    /// <paramref name="settings"/> in place.
    /// </summary>
    /// <exception cref="ArgumentException">The settings are out of range or do not fit the plan.</exception>
    public SlotLoop(BoardPorts board, DecoderSettings settings, MemoryPlan plan)
    {
        bool channelsAreInRange = plan.Channels >= 1 && plan.Channels <= MemoryPlan.MaxChannels;
        if (!settings.IsValid() || !plan.Holds(settings) || !channelsAreInRange)
            throw new ArgumentException("The settings are out of range or do not fit the memory plan.");

        var crc = new Crc16();
        _clock = board.Clock;
        _marker = board.Marker;
        _watchdog = board.Watchdog;
        _queue = new PacketQueue(board.Link, plan, crc, Counters);
        _housekeeper = new Housekeeper(board, settings, _queue, Counters);
        _bank = new DecoderBank(board, settings, plan, _queue, crc, Counters);
        var radio = new RadioDriver(_bank.Concentrator.Registers, Counters);
        _chores = new Chores(board.Clock, _housekeeper, radio, _queue);
        _sleeper = new Sleeper(board, _bank, _chores, _queue);
        var receiver = new CommandReceiver(board.Link, plan, crc, Counters);
        var benchmark = new SelfBenchmark(_bank, _queue, Counters);
        _settingsReporter = new SettingsReporter(_bank, radio, _sleeper, _queue, Counters);
        _commands = new CommandHandler(
            receiver,
            _bank,
            benchmark,
            _housekeeper,
            _chores,
            _sleeper,
            _settingsReporter,
            new AnswerMemory(plan, _queue),
            _queue,
            Counters,
            board
        );
        _housekeeper.MeasureHeap();
    }

    /// <summary>The counters that housekeeping reports.</summary>
    public Counters Counters { get; } = new();

    /// <summary>The hop table that the channels share.</summary>
    public HopTable HopTable => _bank.Table;

    /// <summary>
    /// Queues a Settings packet. A board does so at boot, which tells the host that it has been reset.
    /// </summary>
    public void AnnounceSettings() => _settingsReporter.Send();

    /// <summary>
    /// Chooses the channel's centre and the gain, within the limits of <see cref="RadioDriver"/>. Returns false, and
    /// changes nothing, if either is outside them.
    /// </summary>
    public bool TryTune(int hertz, int gainDecibels) => _chores.TryTune(hertz, gainDecibels);

    /// <summary>
    /// Turns the low-power mode on, with sleeps of up to so many <paramref name="slots"/>, or off with 0. Returns
    /// false, and changes nothing, if that is more than <see cref="LowPower.MostSlots"/> or the board cannot sleep.
    /// </summary>
    public bool TrySetSleep(int slots) => _sleeper.Choose(slots) == ReplyStatus.Done;

    /// <summary>
    /// Has every Settings packet say that the board runs a smaller memory plan than its image asked for, because that
    /// one needs more heap than was free. Call it before <see cref="AnnounceSettings"/>.
    /// </summary>
    public void NoteHeapShortfall(int freeBytes, int neededBytes) =>
        _settingsReporter.NoteShortfall(freeBytes, neededBytes);

    /// <summary>Takes a step. If there was nothing to do, it idles or, in the low-power mode, may sleep.</summary>
    public void StepOrIdle()
    {
        if (Step())
            return;
        if (_sleeper.Slots == 0 || !_sleeper.TrySleep())
            _clock.Idle();
    }

    /// <summary>
    /// Serves one telecommand at most, works on one slot of each channel that has one, and writes to the link once.
    /// Returns false if there was nothing to do.
    /// </summary>
    public bool Step()
    {
        DecoderBank bank = _bank;
        bool heardHost = _commands.Serve();

        // No channel is active while a new hop table is being made, and making a part of it counts as progress.
        bool progressed = bank.Active == 0;
        if (progressed)
            bank.BuildSome();

        // Chores do not count as part of the slot.
        int started = _clock.Microseconds();
        if (started - _chores.NextDue >= 0)
        {
            _chores.Do(started);
            started = _clock.Microseconds();
        }

        // The marker pin rises before the first channel's work, and falls when the results have been written.
        bool worked = false;
        for (int index = 0; index < bank.Active; index++)
        {
            ChannelDecoder channel = bank.Channels[index];
            if (!channel.HasWork())
                continue;
            if (!worked)
                _marker.Toggle();
            worked = true;
            progressed |= channel.Work();
        }

        if (worked)
            bank.Table.Scrub();

        // This is read first, because a benchmark's last slot ends the muting.
        bool isBenchmark = _queue.IsMuted;
        if (_commands.Pending != Opcode.None)
            _commands.Continue(worked, _clock.Microseconds() - started);

        // Decoding is no progress if its results cannot leave.
        if (_queue.Flush() && progressed)
            _watchdog.Toggle();
        if (!worked)
        {
            bank.Pacer.NoteIdle();
            return heardHost || progressed;
        }

        _marker.Toggle();
        if (!isBenchmark)
            _housekeeper.RecordSlot(_clock.Microseconds() - started);
        return true;
    }
}
