using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>The whole firmware. The constructor makes every allocation; <see cref="Step"/> then runs for ever.</summary>
public sealed class SlotLoop
{
    private readonly IClock _clock;
    private readonly PacketQueue _queue;
    private readonly Housekeeper _housekeeper;
    private readonly HopTable _table;
    private readonly ChannelDecoder[] _channels;

    /// <summary>Allocates what <paramref name="plan"/> describes, and makes the hop table.</summary>
    /// <exception cref="ArgumentException">The settings are out of range or do not fit the plan.</exception>
    public SlotLoop(BoardPorts board, DecoderSettings settings, MemoryPlan plan)
    {
        if (!settings.IsValid() || !plan.Holds(settings) || plan.Channels < 1 || plan.Channels > MemoryPlan.MaxChannels)
            throw new ArgumentException("The settings are out of range or do not fit the memory plan.");
        var crc = new Crc16();
        _clock = board.Clock;
        _queue = new PacketQueue(board.Link, plan, crc, Counters);
        _housekeeper = new Housekeeper(board, _queue, Counters);
        _table = new HopTable(plan, Counters);
        _table.Configure(settings);
        _table.Build(settings.Sequences);
        _channels = new ChannelDecoder[plan.Channels];
        for (int channel = 0; channel < _channels.Length; channel++)
        {
            var driver = new ConcentratorDriver(board.Spi, channel, plan.Columns, crc, Counters);
            driver.Configure(settings.Columns);
            _channels[channel] = new ChannelDecoder(channel, driver, settings, plan, _table, _queue, Counters);
            _channels[channel].Restart();
        }
    }

    /// <summary>The counters that housekeeping reports.</summary>
    public Counters Counters { get; } = new();

    /// <summary>The hop table that the channels share.</summary>
    public HopTable HopTable => _table;

    /// <summary>Works on one slot of each channel that has one, and writes to the link once. Returns false if there was nothing to do.</summary>
    public bool Step()
    {
        int started = _clock.Microseconds();
        bool worked = false;
        foreach (ChannelDecoder channel in _channels)
        {
            if (!channel.HasWork())
                continue;
            worked = true;
            channel.Work();
        }

        if (worked)
            _table.Scrub();
        _housekeeper.SendIfDue(started);
        _queue.Flush();
        if (worked)
            _housekeeper.RecordSlot(_clock.Microseconds() - started);
        return worked;
    }

    /// <summary>Queues a housekeeping packet now.</summary>
    public void SendHousekeeping() => _housekeeper.Send();
}
