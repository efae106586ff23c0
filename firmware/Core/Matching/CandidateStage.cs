using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// What becomes of the matcher's candidates. Each slot brings one Begin, any number of Take, and one End.
/// </summary>
internal abstract class CandidateStage
{
    /// <summary>The first offset of the bank being scanned, counted from the lowest.</summary>
    internal int FirstLane;

    internal abstract void Configure(DecoderSettings settings);

    /// <summary>
    /// Starts a slot, and returns the record for the matcher. A record is null if nothing was measured.
    /// </summary>
    internal abstract ushort[]? Begin(int slot, ushort[]? record);

    /// <summary>The record that Begin had for the matcher so many slots ago, if the stage keeps them.</summary>
    internal virtual ushort[]? Earlier(int slots) => null;

    /// <summary>Takes the lanes in which a sequence matched. There is at least one.</summary>
    internal abstract void Take(int sequence, ulong lanes);

    internal abstract void End();

    /// <summary>Says that the slot about to begin had flags, which were lost.</summary>
    internal virtual void NoteLoss() { }

    /// <summary>Says that this share of the slot's sequences was not searched.</summary>
    internal virtual void NoteSkipped(int percent) { }

    protected static void CountOverload(Counters counters, int overLimit)
    {
        counters.Add(Counter.Detections, overLimit);
        counters.Add(Counter.OverloadedSlots, 1);
        counters.Add(Counter.DetectionsOverLimit, overLimit);
    }
}
