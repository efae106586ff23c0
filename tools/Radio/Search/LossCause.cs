namespace OnboardDecoder.Signals;

/// <summary>The likeliest reason why a decoded header's payload failed.</summary>
internal enum LossCause
{
    /// <summary>The recording ends before the frame does.</summary>
    CutOff,

    /// <summary>Many of its hops lie beyond the recorded band.</summary>
    OutOfBand,

    Collided,

    Weak,

    /// <summary>It was strong and alone, so its fragments were not where its header said.</summary>
    Displaced,
}
