using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>Holds recovered frames for a while, so that each leaves once and in order of time.</summary>
internal sealed class RecoveredFrameQueue(Action<RecoveredFrame> output)
{
    // A spur has less than this share of its frame's power. Two readings of the frame itself differ by far less.
    private const double ShareInASpur = 0.1;

    private readonly List<RecoveredFrame> _held = [];

    /// <summary>
    /// A transmitter on the desk repeats its frames faintly at other frequencies, and these can decode just as clearly.
    /// </summary>
    public static bool IsSpurOf(RecoveredFrame frame, RecoveredFrame other) =>
        frame.Power < ShareInASpur * other.Power && AreSame(frame, other);

    /// <summary>
    /// Adds a frame, and says whether it is new. One can be detected twice, or under a sequence that begins like its
    /// own, and the first reading stands.
    /// </summary>
    public bool Add(RecoveredFrame frame)
    {
        if (Holds(frame))
            return false;

        _held.Add(frame);
        return true;
    }

    public bool Holds(RecoveredFrame frame) => _held.Exists(other => AreSame(frame, other));

    /// <summary>Passes on the frames that begin before this slot.</summary>
    public void ReleaseBefore(long slot)
    {
        bool IsDue(RecoveredFrame frame) => frame.Place.Start / Units.FragmentBits < slot;

        foreach (RecoveredFrame frame in _held.Where(IsDue).OrderBy(frame => frame.Place.Start))
            output(frame);
        _held.RemoveAll(IsDue);
    }

    public void ReleaseAll() => ReleaseBefore(long.MaxValue);

    private static bool AreSame(RecoveredFrame one, RecoveredFrame other)
    {
        // Two devices may send the same short payload at once. Their headers then tell them apart.
        bool hopAlike = one.Place.Sequence == other.Place.Sequence && one.Place.Layout == other.Place.Layout;
        if (one.HasHeader && other.HasHeader && !hopAlike)
            return false;

        bool areSimultaneous = Math.Abs(one.Place.Start - other.Place.Start) < Units.FragmentBits;
        return areSimultaneous && one.Payload.SequenceEqual(other.Payload);
    }
}
