using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Hal;
using OnboardDecoder.Profiling;

namespace OnboardDecoder.Pipelines;

/// <summary>What the firmware left undone in a decode, and whether the modelled board's limits are to blame.</summary>
/// <param name="slots">The recording's slots, summed over its channels.</param>
internal sealed class Overload(Housekeeping health, BoardModel board, DecoderSettings settings, long slots)
{
    // A right decode explains about nine tenths, and the hints begin at eight. So to lose this share is cause enough.
    private const double TellingShare = 0.1;

    // Each of these means that the firmware may have left a frame unreported.
    private static readonly Counter[] Signs =
    [
        Counter.SlotsMissed,
        Counter.SlotsShed,
        Counter.OverloadedSlots,
        Counter.DetectionsDropped,
    ];

    public bool HasOccurred => Signs.Any(counter => health[counter] > 0);

    /// <summary>
    /// Says which limit cost so much that it accounts for a poor result, or returns null. Without such a limit, it is
    /// the matrix that overloads the firmware, and the matrix may then well be wrong.
    /// </summary>
    public string? Blame()
    {
        double lost = Share(health[Counter.SlotsMissed], slots);
        double turns = (double)slots * settings.Sequences / settings.BatchDepth;
        bool hasShed = health[Counter.SlotsShed] > 0;
        double skipped = hasShed ? Share(health[Counter.SequencesSkipped], turns) : 0;
        double dropped = Share(health[Counter.DetectionsDropped], health[Counter.Detections]);

        if (board.InstructionsPerSlot != null && lost >= TellingShare)
            return $"The board is too slow: it shed work and lost {Percent(lost)} of the slots. Raise --board-speed.";
        if (board.Effort != null && skipped >= TellingShare)
            return $"At this effort, the firmware shed {Percent(skipped)} of its search. Raise --effort.";
        if (board.InstructionsPerSlot != null && skipped >= TellingShare)
            return $"The board is too slow: it shed {Percent(skipped)} of its search to keep up. Raise --board-speed.";
        if (board.Baud != null && dropped >= TellingShare)
            return $"The link is too slow: it had no room for {Percent(dropped)} of the frames. Raise --baud.";
        return null;
    }

    private static double Share(double part, double whole) => whole == 0 ? 0 : Math.Min(1, part / whole);

    /// <summary>Rounds down, so that 100% means all.</summary>
    private static string Percent(double share) => $"{(int)(100 * share)}%";
}
