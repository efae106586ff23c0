namespace OnboardDecoder.Ground;

/// <summary>
/// Passes packets on in their order, each batch of frames with the clock that dates it. The first packets of a slot
/// counter may be late, so they are held until those that follow have had a chance to show it.
/// </summary>
internal sealed class PacketDater(Action<Telemetry, SlotClock?> output)
{
    // This spans two of the low-power mode's batches.
    private static readonly TimeSpan TimeToSettle = TimeSpan.FromSeconds(2);

    // What comes so soon after the port is opened may have waited in a buffer for any length of time.
    private static readonly TimeSpan TimeToEmptyBuffers = TimeSpan.FromMilliseconds(300);
    private static readonly TimeSpan LongestHold = TimeSpan.FromSeconds(10);

    private readonly Dictionary<int, SlotClock> _clockOfChannel = [];
    private readonly HashSet<int> _channelsJustReset = [];
    private readonly Queue<(Telemetry Packet, SlotClock? Clock)> _held = [];
    private DateTime? _opened;

    /// <summary>The host's time, once it is known.</summary>
    public DateTime? Now { get; private set; }

    /// <summary>Frames that came as the port was opened, and whose age no later packet has told.</summary>
    public long DoubtfulFrames { get; private set; }

    /// <summary>Sets the time at which the next packets arrive.</summary>
    public void Reach(DateTime now)
    {
        Now = now;
        _opened ??= now;
        ReleaseSettled();
    }

    /// <summary>Forgets the host's clock, which has been set, or belongs to another session.</summary>
    public void StartAgain()
    {
        Flush();
        _clockOfChannel.Clear();
        _opened = null;
    }

    public void NoteReset()
    {
        Flush();
        _channelsJustReset.UnionWith(_clockOfChannel.Keys);
    }

    public void Add(Telemetry packet)
    {
        if (packet is HeardFlags flags)
            Observe(flags.Channel, flags.Slot);

        SlotClock? clock = packet is Detections batch ? Observe(batch.Channel, batch.Slot) : null;
        _held.Enqueue((packet, clock));
        ReleaseSettled();
    }

    /// <summary>Passes on all that is held, with the best times that there are.</summary>
    public void Flush()
    {
        while (_held.Count > 0)
            ReleaseNext();
    }

    private SlotClock? Observe(int channel, uint slot)
    {
        if (Now is not DateTime now)
            return null;

        bool followsReset = _channelsJustReset.Remove(channel);
        if (_clockOfChannel.TryGetValue(channel, out SlotClock? clock) && clock.Continues(slot, now, followsReset))
            clock.Observe(slot, now);
        else
            _clockOfChannel[channel] = new SlotClock(slot, now);
        return _clockOfChannel[channel];
    }

    private void ReleaseSettled()
    {
        while (_held.Count > 0 && IsSettled(_held.Peek().Clock))
            ReleaseNext();
    }

    private bool IsSettled(SlotClock? clock) =>
        clock == null || Now - clock.FirstArrival >= (HasOnlyOldNews(clock) ? LongestHold : TimeToSettle);

    private bool HasOnlyOldNews(SlotClock clock) => clock.LastArrival - _opened < TimeToEmptyBuffers;

    private void ReleaseNext()
    {
        (Telemetry packet, SlotClock? clock) = _held.Dequeue();
        if (packet is Detections batch && clock != null && HasOnlyOldNews(clock))
            DoubtfulFrames += batch.Frames.Length;
        output(packet, clock);
    }
}
