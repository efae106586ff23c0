using OnboardDecoder.Ground;
using OnboardDecoder.Hal;

namespace OnboardDecoder.VirtualBoard;

/// <summary>
/// The firmware's counts of slots, as they stood when it had last read one of the recording's own. It cannot know that
/// the blank slots which follow are not the user's, and so counts their loss and their shedding too.
/// </summary>
internal readonly record struct OwnSlotCounts(int Read, int Shed, int Overruns, int SequencesSkipped)
{
    public static OwnSlotCounts Of(Counters counters) =>
        new(
            counters.Read(Counter.Slots),
            counters.Read(Counter.SlotsShed),
            counters.Read(Counter.Overruns),
            counters.Read(Counter.SequencesSkipped)
        );

    /// <param name="slots">The recording's slots, summed over its channels.</param>
    public Housekeeping Correct(Housekeeping health, long slots)
    {
        uint[] counts = [.. health.Counts];
        void Replace(Counter counter, long count)
        {
            // A board leaves out the counters that its settings cannot raise.
            if ((int)counter < counts.Length)
                counts[(int)counter] = (uint)count;
        }

        Replace(Counter.SlotsMissed, slots - Read);
        Replace(Counter.SlotsShed, Shed);
        Replace(Counter.Overruns, Overruns);
        Replace(Counter.SequencesSkipped, SequencesSkipped);
        return health with { Counts = counts };
    }
}
