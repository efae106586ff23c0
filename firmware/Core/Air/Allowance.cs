namespace OnboardDecoder.Firmware;

/// <summary>
/// The work that one slot may still spend on candidates, in IL instructions. Each piece of work is charged about the
/// most that it costs, and none begins once the allowance is spent. So a slot's cost has a ceiling whatever its flags,
/// and the ceiling does not depend on a clock. WorstSlotTests holds the charges against the count.
/// </summary>
internal sealed class Allowance
{
    /// <summary>
    /// What each of <see cref="MemoryPlan.DetectionsPerSlot"/> adds to a slot's allowance at full effort.
    /// </summary>
    internal const int PerPlannedDetection = 1000;

    internal const int ForConfirming = 150;
    internal const int ForCountingMisses = 1000;
    internal const int ForCell = 45;
    internal const int ForFreeCell = 200;
    internal const int ForLane = 200;
    internal const int ForWeighing = 450;
    internal const int ForWaiting = 500;
    internal const int ForAccepting = 3000;

    internal int Left;
}
