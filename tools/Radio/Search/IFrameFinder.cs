namespace OnboardDecoder.Signals;

/// <summary>One way to come by frames in the window, with its tries at their payloads.</summary>
internal interface IFrameFinder
{
    /// <summary>The slots of the frames that have been tried in vain, and that cancellation may yet uncover.</summary>
    IEnumerable<(double Start, double End)> Failures { get; }

    /// <summary>Returns the payloads that decode now. Frames from before the slot are forgotten.</summary>
    List<RecoveredFrame> Receive(long firstSlot);
}
