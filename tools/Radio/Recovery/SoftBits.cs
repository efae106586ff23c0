namespace OnboardDecoder.Signals;

/// <summary>A frame's coded bits as sent, ready for many tries.</summary>
/// <param name="Ratios">Their log-likelihood ratios, positive for 1.</param>
internal sealed record SoftBits(float[] Ratios)
{
    public short[] Rounded { get; } = Array.ConvertAll(Ratios, Viterbi.Round);
}
