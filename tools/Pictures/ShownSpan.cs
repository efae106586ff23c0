namespace OnboardDecoder.Plots;

/// <summary>The seconds that a picture has come to show.</summary>
/// <param name="IsNarrowed">Whether it chose them because the frames were too many.</param>
internal readonly record struct ShownSpan(double From, double To, bool IsNarrowed)
{
    // Joining every frame's hops would hide the rest. A few show what a frame looks like.
    private const int FollowedFrames = 3;

    public override string ToString() => $"{From:0.#} to {To:0.#} s";

    public bool Overlaps(double start, double end) => end > From && start < To;

    /// <summary>A few frames to join up, spread over the span. Those that lie wholly in it are preferred.</summary>
    public List<T> PickToFollow<T>(IReadOnlyList<T> frames, Func<T, (double Start, double End)> timeOf)
    {
        (double from, double to) = (From, To);
        List<T> whole = [.. frames.Where(frame => timeOf(frame).Start >= from && timeOf(frame).End <= to)];
        IReadOnlyList<T> candidates = whole.Count > 0 ? whole : frames;
        int every = Math.Max(1, (candidates.Count + FollowedFrames - 1) / FollowedFrames);
        return [.. candidates.Where((_, index) => index % every == every / 2)];
    }

    /// <summary>What to tell the user if the picture has left something out unasked, or else null.</summary>
    /// <param name="isCut">Whether the input went on for longer than the picture could hold.</param>
    public string? Explain(bool isCut)
    {
        if (!IsNarrowed && !isCut)
            return null;

        string reason = IsNarrowed ? "more would be too many frames to tell apart" : "it can hold no more";
        return $"The picture shows {this}, since {reason}. Choose another span with --plot-span FROM:TO.";
    }
}
