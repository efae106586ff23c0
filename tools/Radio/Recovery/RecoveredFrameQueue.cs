using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>Holds recovered frames for a while, so that each leaves once and in order of time.</summary>
internal sealed class RecoveredFrameQueue(Action<RecoveredFrame> output)
{
    private readonly List<RecoveredFrame> _held = [];

    /// <summary>
    /// A frame can be detected twice, or under a sequence that begins like its own. The clearer reading stands.
    /// </summary>
    public void Add(RecoveredFrame frame)
    {
        int earlier = _held.FindIndex(other => AreSame(frame, other));
        if (earlier < 0)
            _held.Add(frame);
        else if (frame.Margin > _held[earlier].Margin)
            _held[earlier] = frame;
    }

    /// <summary>Passes on the frames that begin before this slot.</summary>
    public void ReleaseBefore(long slot)
    {
        bool IsDue(RecoveredFrame frame) => frame.Place.Start / Units.FragmentBits < slot;

        foreach (RecoveredFrame frame in _held.Where(IsDue).OrderBy(frame => frame.Place.Start))
            output(frame);
        _held.RemoveAll(IsDue);
    }

    public void ReleaseAll() => ReleaseBefore(long.MaxValue);

    private static bool AreSame(RecoveredFrame one, RecoveredFrame other) =>
        Math.Abs(one.Place.Start - other.Place.Start) < Units.FragmentBits && one.Payload.SequenceEqual(other.Payload);
}
