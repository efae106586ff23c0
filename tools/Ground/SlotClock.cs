using OnboardDecoder.Firmware;

namespace OnboardDecoder.Ground;

/// <summary>
/// Ties one run of a slot counter to the host's clock. A packet can come late for many reasons, but not before its slot
/// has ended. So the packet that came soonest after its slot tells the time best.
/// </summary>
internal sealed class SlotClock(uint firstSlot, DateTime firstArrival)
{
    // The estimate may creep later by this share of the time that passes. Two crystals differ by less.
    private const double FastestDrift = 200e-6;

    // Flags and frames of neighbouring slots can pass each other, but not by so many.
    private const int LongestStepBack = 64;

    private static readonly TimeSpan Slot = TimeSpan.FromMicroseconds(DataRates.SlotMicroseconds);
    private static readonly TimeSpan Jitter = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan ClearDifference = TimeSpan.FromSeconds(1);

    // When a concentrator restarts, the board hurries through a window of blank slots that never took place.
    private static readonly TimeSpan LongestHurry = 80 * Slot;

    // No backlog is so long. A counter that leaps so far has been set anew, or the host has slept.
    private static readonly TimeSpan Leap = TimeSpan.FromHours(1);

    private uint _lastSlot = firstSlot;
    private DateTime _endOfLastSlot = firstArrival;
    private DateTime? _earlySince;
    private bool _isConfirmed;

    public DateTime FirstArrival { get; } = firstArrival;

    public DateTime LastArrival { get; private set; } = firstArrival;

    public DateTime StartOf(uint slot) => EndOf(slot) - Slot;

    /// <summary>Whether a packet belongs to this run of the counter, and not to one that has begun since.</summary>
    /// <param name="followsReset">Whether the board has been reset, which the counter may or may not survive.</param>
    public bool Continues(uint slot, DateTime arrival, bool followsReset)
    {
        TimeSpan lateness = arrival - EndOf(slot);
        if (SlotsSinceLast(slot) < -LongestStepBack || lateness.Duration() > Leap)
            return false;
        if (followsReset)
            return lateness.Duration() < ClearDifference;

        // A new counter may have overtaken the old one during a silence. It is then no older than that silence.
        bool fitsInSilence = slot * Slot < arrival - LastArrival + ClearDifference;
        return !fitsInSilence || lateness < 2 * ClearDifference;
    }

    /// <summary>Learns from a packet that the board made while it worked on <paramref name="slot"/>.</summary>
    public void Observe(uint slot, DateTime arrival)
    {
        DateTime latestEnd = EndOf(slot) + (arrival - LastArrival).Duration() * FastestDrift;
        TimeSpan lateness = arrival - latestEnd;
        bool mayBeHurried = _isConfirmed && lateness < -Jitter && lateness > -LongestHurry;
        _earlySince = mayBeHurried ? _earlySince ?? arrival : null;
        bool isBelieved = !mayBeHurried || arrival - _earlySince > ClearDifference;

        _isConfirmed |= lateness.Duration() < Jitter && arrival - FirstArrival > ClearDifference;
        _endOfLastSlot = isBelieved && arrival < latestEnd ? arrival : latestEnd;
        _lastSlot = slot;
        LastArrival = arrival;
    }

    private DateTime EndOf(uint slot) => _endOfLastSlot + SlotsSinceLast(slot) * Slot;

    /// <summary>The signed difference is right across the counter's wrap.</summary>
    private int SlotsSinceLast(uint slot) => (int)(slot - _lastSlot);
}
