using OnboardDecoder.Recordings;

namespace OnboardDecoder.Simulation;

/// <summary>Found frames against sent ones.</summary>
/// <param name="CloseLengths">True positives whose length is within 2 fragments.</param>
public readonly record struct Score(int TruePositives, int FalsePositives, int FalseNegatives, int CloseLengths)
{
    private const int CloseFragments = 2;

    /// <summary>The harmonic mean of precision and recall. Finding nothing where nothing was sent scores 1.</summary>
    public double F1
    {
        get
        {
            double foundAndSent = 2.0 * TruePositives + FalsePositives + FalseNegatives;
            return foundAndSent == 0 ? 1 : 2.0 * TruePositives / foundAndSent;
        }
    }

    public double CloseLengthShare => TruePositives == 0 ? 0 : (double)CloseLengths / TruePositives;

    /// <summary>
    /// Each sent frame matches one found frame at most: the nearest of its sequence within <paramref name="slack"/>
    /// slots and columns. A frame sent twice counts once, since no matrix can show the difference.
    /// </summary>
    public static Score Of(IEnumerable<Frame> found, IEnumerable<Frame> sent, int slack = 0)
    {
        var waiting = new UnmatchedFrames(sent, slack);
        int matched = 0;
        int unmatched = 0;
        int close = 0;
        foreach (Frame frame in found)
        {
            if (waiting.TryTake(frame, out int sentFragments))
            {
                matched++;
                if (Math.Abs(sentFragments - frame.Fragments) <= CloseFragments)
                    close++;
            }
            else
            {
                unmatched++;
            }
        }

        return new Score(matched, unmatched, waiting.Count, close);
    }

    /// <summary>The found frames that <see cref="Of"/> counts as true positives.</summary>
    public static List<Frame> Matches(IEnumerable<Frame> found, IEnumerable<Frame> sent, int slack = 0)
    {
        var waiting = new UnmatchedFrames(sent, slack);
        return [.. found.Where(frame => waiting.TryTake(frame, out _))];
    }

    /// <summary>The sent frames that no found frame has claimed yet.</summary>
    private sealed class UnmatchedFrames
    {
        private readonly Dictionary<(int Channel, int Sequence, long Slot, int Offset), int> _fragments = [];
        private readonly (int Slots, int Columns)[] _nearestFirst;

        public UnmatchedFrames(IEnumerable<Frame> sent, int slack)
        {
            foreach (Frame frame in sent)
                _fragments[(frame.Channel, frame.Sequence, frame.Slot, frame.Offset)] = frame.Fragments;

            int[] steps = [.. Enumerable.Range(-slack, 2 * slack + 1)];
            _nearestFirst =
            [
                .. from slots in steps
                from columns in steps
                orderby Math.Abs(slots) + Math.Abs(columns)
                select (slots, columns),
            ];
        }

        public int Count => _fragments.Count;

        public bool TryTake(Frame found, out int sentFragments)
        {
            foreach ((int slots, int columns) in _nearestFirst)
            {
                var place = (found.Channel, found.Sequence, found.Slot + slots, found.Offset + columns);
                if (_fragments.Remove(place, out sentFragments))
                    return true;
            }

            sentFragments = 0;
            return false;
        }
    }
}
