namespace OnboardDecoder.Firmware;

/// <summary>
/// The sliding window that finds candidates. A word of lanes holds as many start slots as the batch is deep, so each
/// sequence needs testing only once in that many slots, and every slot tests an equal share of them.
/// </summary>
internal abstract class Search
{
    internal abstract void Configure(DecoderSettings settings);

    /// <summary>
    /// Takes one slot, or null for one with no measurement, and hands this slot's matches to the stage.
    /// </summary>
    internal abstract void Advance(ushort[]? record, CandidateStage stage);
}
