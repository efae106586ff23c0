using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// The channels, their sources and what they share. Changing any of it reuses the memory of start-up.
/// </summary>
internal sealed class DecoderBank
{
    internal readonly DecoderSettings Settings;
    internal readonly MemoryPlan Plan;
    internal readonly HopTable Table;
    internal readonly Pacer Pacer;
    internal readonly ChannelDecoder[] Channels;

    /// <summary>How many channels, from the first, are being fed. None are while the hop table is being made.</summary>
    internal int Active;

    private const int SequencesPerStep = 4;

    private readonly ConcentratorDriver[] _drivers;
    private readonly RecordedSource[] _recorded;
    private readonly InjectedSource[] _injected;
    private int _injectedChannel;

    internal DecoderBank(
        BoardPorts board,
        DecoderSettings settings,
        MemoryPlan plan,
        PacketQueue queue,
        Crc16 crc,
        Counters counters
    )
    {
        Settings = settings;
        Plan = plan;
        Table = new HopTable(plan, counters);
        Pacer = new Pacer(board.Clock, counters);
        _injected = new InjectedSource[plan.Channels];
        _recorded = new RecordedSource[plan.Channels];
        _drivers = new ConcentratorDriver[plan.Channels];
        Channels = new ChannelDecoder[plan.Channels];
        for (int channel = 0; channel < Channels.Length; channel++)
        {
            _drivers[channel] = new ConcentratorDriver(board.Spi, channel, plan.Columns, crc, counters);
            _recorded[channel] = new RecordedSource(channel, _drivers[channel], settings, plan, queue, counters);
            _injected[channel] = new InjectedSource(plan.Columns, queue);
            Channels[channel] = new ChannelDecoder(
                channel,
                _drivers[channel],
                settings,
                plan,
                Table,
                queue,
                Pacer,
                counters
            );
        }

        Table.Configure(settings);
        Table.Build(settings.Sequences);
        Select(FlagSource.Concentrator);
    }

    /// <summary>The first channel's driver, which also serves whatever concerns the whole concentrator.</summary>
    internal ConcentratorDriver Concentrator => _drivers[0];

    internal FlagSource Source { get; private set; }

    /// <summary>Whether the concentrator's flags are also sent to the host.</summary>
    internal bool IsRecording { get; private set; }

    internal bool HasInjectedSlot => _injected[_injectedChannel].IsWaiting || Channels[_injectedChannel].IsCatchingUp;

    /// <summary>Whether every channel's driver can be believed when it finds no slot waiting.</summary>
    internal bool IsBusSound()
    {
        foreach (ConcentratorDriver driver in _drivers)
        {
            if (!driver.IsSound)
                return false;
        }

        return true;
    }

    /// <summary>Starts every channel afresh on <paramref name="source"/>.</summary>
    internal void Select(FlagSource source)
    {
        Source = source;
        for (int channel = 0; channel < Channels.Length; channel++)
        {
            if (source == FlagSource.Concentrator)
                _drivers[channel].Configure(Settings.Columns);
            Channels[channel].Restart(SourceOf(channel));
        }

        Pacer.Restart(sourceWaits: source == FlagSource.Link);
        Active = Channels.Length;
    }

    /// <summary>Feeds channel 0 alone from <paramref name="source"/>, until the next <see cref="Select"/>.</summary>
    internal void Borrow(IFlagSource source)
    {
        Channels[0].Restart(source);
        Pacer.Restart(sourceWaits: true);
        Active = 1;
    }

    /// <summary>Takes up changed <see cref="Settings"/>. <see cref="BuildSome"/> then finishes the change.</summary>
    internal void Reconfigure()
    {
        Table.Configure(Settings);
        Active = 0;
    }

    internal void BuildSome()
    {
        Table.Build(SequencesPerStep);
        if (Table.IsReady)
            Select(Source);
    }

    internal void SetRecording(bool isRecording)
    {
        IsRecording = isRecording;
        for (int channel = 0; channel < Channels.Length; channel++)
            Channels[channel].ListenTo(SourceOf(channel));
    }

    internal void Inject(int channel, ushort[] packet)
    {
        _injectedChannel = channel;
        _injected[channel].Load(packet, Settings.Columns);
    }

    private IFlagSource SourceOf(int channel)
    {
        if (Source == FlagSource.Link)
            return _injected[channel];
        return IsRecording ? _recorded[channel] : _drivers[channel];
    }
}
