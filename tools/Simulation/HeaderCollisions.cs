using OnboardDecoder.Ground;

namespace OnboardDecoder.Simulation;

/// <summary>
/// Tells which frames had no clean replica of their header. A replica is clean if no hop of another frame comes within
/// a column of it while it lasts. A receiver can often read one that is not, so it loses fewer frames than these.
/// </summary>
public static class HeaderCollisions
{
    private const double ClearanceColumns = 1;

    /// <summary>The frames that had no clean header, in the order given.</summary>
    /// <param name="sent">All the frames of one channel.</param>
    public static List<Transmission> Headerless(IReadOnlyList<Transmission> sent) => Headerless(sent, report: null);

    internal static List<Transmission> Headerless(IReadOnlyList<Transmission> sent, WorkReport? report)
    {
        if (sent.Count == 0)
            return [];

        Burst[] bursts = BurstsInOrderOfTime(sent, report);
        bool[] hasCleanHeader = new bool[sent.Count];
        for (int index = 0; index < bursts.Length; index++)
        {
            report?.Invoke(index, bursts.Length, "hops compared");
            if (bursts[index].IsHeader && IsClean(bursts, index))
                hasCleanHeader[bursts[index].Frame] = true;
        }

        return [.. sent.Where((_, frame) => !hasCleanHeader[frame])];
    }

    private static Burst[] BurstsInOrderOfTime(IReadOnlyList<Transmission> sent, WorkReport? report)
    {
        var bursts = new Burst[sent.Sum(frame => frame.Headers + frame.Fragments)];
        int count = 0;
        foreach ((int number, Transmission frame) in sent.Index())
        {
            report?.Invoke(number, sent.Count, "frames split into hops");
            foreach ((int hop, int firstBit, int bits) in frame.Hops())
            {
                double fromBit = frame.Start * Units.FragmentBits + firstBit;
                double middleSlot = (firstBit + bits / 2.0) / Units.FragmentBits;
                double column = frame.Layout.Column(frame.Sequence, hop) + frame.OffsetAt(hop, middleSlot);
                bursts[count] = new Burst(number, IsHeader: hop < 0, fromBit, fromBit + bits, column);
                count++;
            }
        }

        Array.Sort(bursts);
        return bursts;
    }

    private static bool IsClean(Burst[] bursts, int index)
    {
        Burst header = bursts[index];

        // No burst is longer than a header, so those that began before this have ended.
        double earliestBit = header.FromBit - Units.HeaderBits;
        for (int earlier = index - 1; earlier >= 0 && bursts[earlier].FromBit > earliestBit; earlier--)
        {
            if (header.CollidesWith(bursts[earlier]))
                return false;
        }

        for (int later = index + 1; later < bursts.Length && bursts[later].FromBit < header.ToBit; later++)
        {
            if (header.CollidesWith(bursts[later]))
                return false;
        }

        return true;
    }

    /// <summary>A header replica or a fragment on the air. Time is in bits from the recording's start.</summary>
    private readonly record struct Burst(int Frame, bool IsHeader, double FromBit, double ToBit, double Column)
        : IComparable<Burst>
    {
        public int CompareTo(Burst other) => FromBit.CompareTo(other.FromBit);

        public bool CollidesWith(Burst other)
        {
            bool overlapsInTime = other.FromBit < ToBit && FromBit < other.ToBit;
            bool isNear = Math.Abs(other.Column - Column) < ClearanceColumns;
            return other.Frame != Frame && overlapsInTime && isNear;
        }
    }
}
