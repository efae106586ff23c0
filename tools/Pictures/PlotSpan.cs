using OnboardDecoder.Recordings;

namespace OnboardDecoder.Plots;

/// <summary>The time that a picture shows, in seconds from the input's start.</summary>
/// <param name="To">Null leaves the end to the picture.</param>
internal readonly record struct PlotSpan(double From, double? To)
{
    /// <summary>With more frames in view, a colour for each is confetti.</summary>
    public const int MostColouredFrames = 45;

    // A span that the picture chooses has about so many frames begin in it.
    private const int ReadableFrames = 100;

    // However busy the channel, a span is long enough to show a usual frame whole.
    private const double ShortestSeconds = 3;

    /// <summary>The end of what a picture must keep, if it can hold so many seconds.</summary>
    public double EndWithin(double mostSeconds) => Math.Min(To ?? double.MaxValue, From + mostSeconds);

    /// <summary>
    /// What to show of the time that was kept. That is all of it, unless the user left the end open and the frames are
    /// too many to tell apart.
    /// </summary>
    /// <param name="keptUntil">The end of the input, or of what the picture could hold.</param>
    /// <param name="frameStarts">When each frame in that time begins.</param>
    public ShownSpan Choose(double keptUntil, IEnumerable<double> frameStarts)
    {
        double[] starts = [.. frameStarts.Order()];
        var whole = new ShownSpan(From, keptUntil, IsNarrowed: false);
        if (To != null || starts.Length <= ReadableFrames)
            return whole;

        // The frames around the middle one stand for the traffic, wherever in the input it lies.
        int first = (starts.Length - ReadableFrames) / 2;
        double seconds = Math.Max(ShortestSeconds, Math.Ceiling(starts[first + ReadableFrames] - starts[first]));
        if (From + seconds >= keptUntil)
            return whole;

        double centred = Math.Round(starts[starts.Length / 2] - seconds / 2);
        double latest = Math.Max(From, Math.Floor(keptUntil - seconds));
        double start = From > 0 ? From : Math.Clamp(centred, From, latest);
        return new ShownSpan(start, start + seconds, IsNarrowed: true);
    }

    /// <summary>Refuses to draw a span that the input never reached.</summary>
    public void RequireReachedBy(double inputSeconds)
    {
        if (From > 0 && inputSeconds <= From)
        {
            throw new InputException(
                $"--plot-span begins at {From:0.###} s, but the input ends at {inputSeconds:0.#} s, so there is no "
                    + "picture. The other results are complete."
            );
        }
    }
}
