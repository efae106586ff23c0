using OnboardDecoder.Ground;

namespace OnboardDecoder.Pipelines;

/// <summary>
/// Tells the seconds since a pass began from its packets alone, so that a port and its capture give the same picture.
/// It never runs backwards. A slot counter that starts again is joined on where the last one ended.
/// </summary>
internal sealed class PassClock
{
    public const int HousekeepingSlots = 64;

    private const double HousekeepingSeconds = HousekeepingSlots * Units.SlotSeconds;

    // Housekeeping alone keeps the time to within its period, so a counter that lags by more has been set back.
    private const double MostLagSeconds = 2 * HousekeepingSeconds;

    // Channels report a slot one after another, and a packet may be repeated, but neither goes back so far.
    private const int MostSlotsBack = 32;

    // A longer leap is a counter that was set to another value, and not a silence of the link.
    private const double LongestSilenceSeconds = 3600;

    private (uint Slot, double Seconds)? _lastSlot;
    private double _startSeconds;
    private double _healthSeconds;

    public double Now { get; private set; }

    /// <summary>Notes a packet that was sent in a slot, and returns that slot's time.</summary>
    public double AtSlot(uint slot)
    {
        double seconds = CountOn(slot) ?? Join(slot);
        _lastSlot = (slot, seconds);
        Now = Math.Max(Now, seconds);
        return seconds;
    }

    /// <summary>Notes a housekeeping packet, which names no slot, and returns its time.</summary>
    /// <param name="slotsPassed">The slots that it counts since the one before, if that one was seen.</param>
    public double AtHousekeeping(long? slotsPassed)
    {
        // One that was asked for comes early, which its slots show. Without slots, it still comes once a period.
        double passed = slotsPassed switch
        {
            null when _lastSlot != null => 0,
            null or 0 => HousekeepingSeconds,
            _ => Math.Min(HousekeepingSeconds, slotsPassed.Value * Units.SlotSeconds),
        };
        Now = Math.Max(Now, _healthSeconds + passed);
        _healthSeconds = Now;
        return Now;
    }

    public void Restart()
    {
        _lastSlot = null;
        _startSeconds = Now;
        _healthSeconds = Now;
    }

    private double? CountOn(uint slot)
    {
        if (_lastSlot is not (uint lastSlot, double lastSeconds))
            return null;

        // The difference is signed, which carries it across the counter's wrap.
        int slots = unchecked((int)(slot - lastSlot));
        double seconds = lastSeconds + slots * Units.SlotSeconds;
        bool isPlausible =
            slots >= -MostSlotsBack && seconds >= Now - MostLagSeconds && seconds <= Now + LongestSilenceSeconds;
        return isPlausible ? seconds : null;
    }

    /// <summary>A counter that began with the pass, or with the reset, tells how long ago that was.</summary>
    private double Join(uint slot)
    {
        double counted = _startSeconds + slot * Units.SlotSeconds;
        bool beganThen = counted >= Now - Units.SlotSeconds && counted <= Now + MostLagSeconds;
        return beganThen ? counted : Now;
    }
}
