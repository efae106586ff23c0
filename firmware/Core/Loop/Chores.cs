using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// The work that goes by the clock and not by slots: sending housekeeping, and tending the radio. The two share one
/// deadline, so that a step with neither to do pays for a single comparison.
/// </summary>
internal sealed class Chores(IClock clock, Housekeeper housekeeper, RadioDriver radio, PacketQueue queue)
{
    /// <summary>The clock's reading at which <see cref="Do"/> next has something to do.</summary>
    internal int NextDue = clock.Microseconds();

    /// <summary>
    /// Whether the radio is being started or examined, in steps that are too close together to sleep between. Every
    /// other chore can wait for the end of a sleep.
    /// </summary>
    internal bool IsHurried;

    private int _radioDue = clock.Microseconds();

    internal void Do(int now)
    {
        // A benchmark sends nothing, and afterwards puts back the counters as they were. So everything waits for it.
        if (queue.IsMuted)
            return;

        if (now - _radioDue >= 0)
        {
            int wait = radio.Step();
            _radioDue = now + wait;
            IsHurried = wait < DataRates.SlotMicroseconds;
        }

        if (now - housekeeper.NextDue >= 0)
            housekeeper.SendPeriodic(now);
        NextDue = _radioDue - housekeeper.NextDue < 0 ? _radioDue : housekeeper.NextDue;
    }

    /// <summary>Has the radio retuned from the next step on. Returns false if a value is out of range.</summary>
    internal bool TryTune(int hertz, int gainDecibels)
    {
        if (!radio.TryTune(hertz, gainDecibels))
            return false;

        _radioDue = clock.Microseconds();
        NextDue = _radioDue;
        return true;
    }
}
