using OnboardDecoder.Recordings;

namespace OnboardDecoder.Simulation;

/// <summary>Found frames against sent ones.</summary>
/// <param name="CloseLengths">True positives whose length is within 2 fragments.</param>
public readonly record struct Score(int TruePositives, int FalsePositives, int FalseNegatives, int CloseLengths)
{
    public double F1 => TruePositives + FalsePositives + FalseNegatives == 0 ? 1 : 2.0 * TruePositives / (2.0 * TruePositives + FalsePositives + FalseNegatives);

    public double CloseLengthShare => TruePositives == 0 ? 0 : (double)CloseLengths / TruePositives;

    /// <summary>
    /// Each sent frame matches one found frame at most: the nearest of its sequence within <paramref name="slack"/>
    /// slots and columns. A frame sent twice counts once, since no matrix can show the difference.
    /// </summary>
    public static Score Of(IEnumerable<Frame> found, IEnumerable<Frame> sent, int slack = 0)
    {
        Dictionary<(int, int, long, int), int> waiting = [];
        foreach (Frame frame in sent)
            waiting[(frame.Channel, frame.Sequence, frame.Slot, frame.Offset)] = frame.Fragments;
        int[] steps = [.. Enumerable.Range(-slack, 2 * slack + 1)];
        (int Slots, int Columns)[] near = [.. steps.SelectMany(slots => steps.Select(columns => (slots, columns))).OrderBy(step => Math.Abs(step.slots) + Math.Abs(step.columns))];
        int matched = 0, unmatched = 0, close = 0;
        foreach (Frame frame in found)
        {
            int length = 0, step = 0;
            while (step < near.Length && !waiting.Remove((frame.Channel, frame.Sequence, frame.Slot + near[step].Slots, frame.Offset + near[step].Columns), out length))
                step++;
            if (step < near.Length)
            {
                matched++;
                close += Math.Abs(length - frame.Fragments) <= 2 ? 1 : 0;
            }
            else
            {
                unmatched++;
            }
        }

        return new Score(matched, unmatched, waiting.Count, close);
    }
}
