namespace OnboardDecoder.Recordings;

/// <summary>Complex samples, read once from start to end. Full scale is 1.</summary>
public interface IIqSource
{
    double SampleRate { get; }

    /// <summary>
    /// Fills the two equally long spans as far as it can, and returns how far. Only the end gives less than all, so a
    /// reader of live samples should ask for no more than it needs next.
    /// </summary>
    int Read(Span<float> i, Span<float> q);
}
