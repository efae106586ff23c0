using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>
/// Names the sequence of a frame that decoded without a header. Another sequence, some hop positions higher or lower,
/// can share most of a short frame's fragments or all of them. The hops in which they differ tell which was sent.
/// </summary>
internal sealed class SequenceNamer(Dehopper dehopper)
{
    // A rival that shares most fragments all but surely shares one of the first few.
    private const int AnchorFragments = 3;

    public RecoveredFrame Name(RecoveredFrame frame)
    {
        List<RecoveredFrame> rivals = Rivals(frame);
        if (rivals.Count == 0)
            return frame;

        // Of equals the first stands, which is the detector's own choice.
        double amplitude = Math.Sqrt(FrameFit.PowerOf(dehopper, frame));
        return rivals.Prepend(frame).MaxBy(rival => Presence(rival, amplitude))!;
    }

    private List<RecoveredFrame> Rivals(RecoveredFrame frame)
    {
        Alignment place = frame.Place;
        List<RecoveredFrame> rivals = [];
        for (int sequence = 0; sequence < dehopper.Sequences; sequence++)
        {
            if (sequence == place.Sequence || ShiftToMatch(frame, sequence) is not double shiftHertz)
                continue;

            double hertz = place.Hertz + shiftHertz * (1 + place.Stretch);
            if (dehopper.IsWithinGuard(hertz))
                rivals.Add(frame with { Place = place with { Sequence = sequence, Hertz = hertz } });
        }

        return rivals;
    }

    /// <summary>The Hz that put another sequence on more than half of the frame's fragments, if any do.</summary>
    private double? ShiftToMatch(RecoveredFrame frame, int sequence)
    {
        Alignment rival = frame.Place with { Sequence = sequence };
        double ShiftAt(int fragment) => dehopper.HopHertz(frame.Place, fragment) - dehopper.HopHertz(rival, fragment);

        for (int anchor = 0; anchor < Math.Min(AnchorFragments, frame.Fragments); anchor++)
        {
            double shiftHertz = ShiftAt(anchor);
            int shared = 0;
            for (int fragment = 0; fragment < frame.Fragments; fragment++)
            {
                if (Math.Abs(ShiftAt(fragment) - shiftHertz) < Units.ColumnHertz)
                    shared++;
            }

            if (2 * shared > frame.Fragments)
                return shiftHertz;
        }

        return null;
    }

    /// <summary>
    /// How much of the frame is there under this name. Each hop counts for up to 1 by its bits. A header counts for as
    /// much again by its energy alone, which survives a collision.
    /// </summary>
    private double Presence(RecoveredFrame frame, double amplitude)
    {
        double presence = 0;
        foreach (SentHop hop in frame.Hops(dehopper.Channel))
        {
            HopFit fit = HopFit.Measure(dehopper, frame.Place, hop);
            presence += Math.Min(1, fit.Amplitude / amplitude);
            if (hop.Number < 0)
                presence += Math.Min(1, fit.PowerInBand / (amplitude * amplitude));
        }

        return presence;
    }
}
