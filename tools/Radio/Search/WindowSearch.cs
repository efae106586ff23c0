namespace OnboardDecoder.Signals;

/// <summary>
/// Gets all the frames that it can out of the window, each time that has moved on: it decodes, cancels, and searches
/// again. Frames leave in order of time, once no earlier one can still be found.
/// </summary>
/// <param name="finders">The cheapest and surest first. Each works best on what those before it leave.</param>
internal sealed class WindowSearch(
    Dehopper dehopper,
    EnergyMap energy,
    IReadOnlyList<IFrameFinder> finders,
    bool cancels,
    Action<RecoveredFrame> output
)
{
    /// <summary>The window moves on by so many slots at a time, which is 1.6 s.</summary>
    public const int StepSlots = 16;

    /// <summary>
    /// The window holds 11.5 s: a step, the longest frame with its headers, and then a frame that overlaps its end.
    /// </summary>
    public const int WindowSlots = 7 * StepSlots;

    // By so many slots after its start, a frame has ended and been tried.
    private const int LongestWaitSlots = FrameLimits.MostFragments + 3;

    // Synchronising may move a frame to so many slots before its detection.
    private const int LeadSlots = 2;

    // A step seldom takes half as many rounds. What is left over is taken up in the next.
    private const int MostRounds = 40;

    private readonly SubbandWindow _window = dehopper.Window;
    private readonly Canceller _canceller = new(dehopper, energy);
    private readonly RecoveredFrameQueue _queue = new(frame => output(WithSignalToNoise(frame, dehopper, energy)));

    // Frames that begin before this slot are no longer looked for.
    private long _firstOpenSlot;

    /// <summary>Sees each frame as soon as it has decoded, which is before it leaves.</summary>
    public Action<RecoveredFrame>? OnDecoded { get; init; }

    /// <summary>Call after each move of the window.</summary>
    public void Run()
    {
        for (int round = 0; round < MostRounds; round++)
        {
            if (!ReceiveMore())
                break;
        }

        if (_window.HasEnded)
        {
            _queue.ReleaseAll();
            return;
        }

        _firstOpenSlot = Math.Max(_firstOpenSlot, FirstSlotWithHope());
        _queue.ReleaseBefore(_firstOpenSlot - LeadSlots);
    }

    /// <summary>
    /// One round, which ends as soon as the window has changed. Returns whether another could find more.
    /// </summary>
    private bool ReceiveMore() => finders.Any(finder => Accept(finder.Receive(_firstOpenSlot)));

    /// <summary>Queues the frames that are new, and cancels them. Returns whether the window has changed.</summary>
    private bool Accept(List<RecoveredFrame> decoded)
    {
        // One frame can be detected twice in a round. The clearer reading stands.
        List<RecoveredFrame> fresh = [];
        RecoveredFrame[] clearestFirst =
        [
            .. decoded.Where(frame => !_queue.Holds(frame)).OrderByDescending(frame => frame.Margin),
        ];
        RecoveredFrame[] measured = Cores.Map(clearestFirst, frame => FrameFit.Refine(dehopper, frame));
        foreach (RecoveredFrame frame in measured)
        {
            bool isSpur = measured.Any(other => RecoveredFrameQueue.IsSpurOf(frame, other));
            if (isSpur || !_queue.Add(frame))
                continue;

            fresh.Add(frame);
            OnDecoded?.Invoke(frame);
        }

        if (fresh.Count == 0 || !cancels)
            return false;

        _canceller.Cancel(fresh);
        return true;
    }

    /// <summary>
    /// The first slot at which a frame may begin that could still be decoded. One that has failed has hope for as long
    /// as a frame that overlaps it may be under way, and the window has room for it.
    /// </summary>
    private long FirstSlotWithHope()
    {
        double first = _window.EndSlot - LongestWaitSlots;
        foreach ((double start, double end) in finders.SelectMany(finder => finder.Failures))
        {
            if (end + FrameLimits.HeaderSlots + LongestWaitSlots > _window.EndSlot)
                first = Math.Min(first, start);
        }

        long firstAfterNextStep = _window.EndSlot + StepSlots - _window.Slots;
        return Math.Max((long)first, firstAfterNextStep + FrameLimits.HeaderSlots);
    }

    /// <summary>The noise is measured last, when most of what could be taken for it has been cancelled.</summary>
    private static RecoveredFrame WithSignalToNoise(RecoveredFrame frame, Dehopper dehopper, EnergyMap energy)
    {
        double NoiseAt(int fragment) => energy.QuietestNoise(dehopper.PlaceOf(frame.Place, fragment).Hertz);

        double noise = Vectors.Median(Enumerable.Range(0, frame.Fragments).Select(NoiseAt));
        return frame with { SnrDb = 10 * Math.Log10(frame.Power / noise) };
    }
}
