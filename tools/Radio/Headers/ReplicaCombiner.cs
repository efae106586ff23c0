using System.Collections.Concurrent;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>
/// Decodes a replica alone or, if that fails, together with others that could be copies of the same header. Their
/// sequence is not yet known, but copies follow each other without a pause, and lie whole hop positions apart.
/// </summary>
internal sealed class ReplicaCombiner(Dehopper dehopper, HeaderScope scope)
{
    // How well two replicas of one header keep to that, with the errors of their measured times and drifts.
    private const double ToleranceBits = 0.6;
    private const double ToleranceHertz = 70;

    // Hop positions are 8 or 52 columns apart.
    private const int ColumnsCommonToBothGrids = 4;

    private readonly HeaderDecoder _decoder = new(scope.Layout);
    private readonly double _positionHertz = (scope.Layout?.Grids ?? ColumnsCommonToBothGrids) * Units.ColumnHertz;

    /// <summary>Collects the headers of frames that lie beyond the channel's guard, and so are not followed.</summary>
    public ConcurrentQueue<Announcement> Strays { get; } = [];

    public Announcement? DecodeAlone(Replica replica) => Decode(replica, others: null);

    /// <param name="others">Replicas that did not decode either. They may include this one.</param>
    public Announcement? DecodeWith(Replica replica, IReadOnlyList<Replica> others) => Decode(replica, others);

    /// <summary>
    /// Tries each place that the replica may have among its frame's headers, and takes the likeliest.
    /// </summary>
    private Announcement? Decode(Replica replica, IReadOnlyList<Replica>? others)
    {
        Announcement? best = null;
        for (int hop = -FrameLimits.MostHeaders; hop < 0; hop++)
        {
            Span<float> sum = new float[HeaderCode.CodedBits];
            _decoder.AddAsLast(replica, Hop.HeadersAfter(hop), sum);
            if (others != null && AddCopies(replica, hop, others, sum) == 0)
                continue;
            if (_decoder.Decode(sum) is not DecodedHeader decoded)
                continue;

            Announcement announcement = Announce(decoded, replica, hop);
            if (scope.Layout != null && !dehopper.IsWithinGuard(announcement.Place.Hertz))
                Strays.Enqueue(announcement);
            else if (best == null || decoded.Margin > best.Margin)
                best = announcement;
        }

        return best;
    }

    /// <summary>Adds the replicas that fit, if this one is the given hop of its frame. Returns how many did.</summary>
    private int AddCopies(Replica replica, int hop, IReadOnlyList<Replica> others, Span<float> sum)
    {
        int copies = 0;
        foreach (Replica other in others)
        {
            double bitsLater = other.Place.FirstBit - replica.Place.FirstBit;
            int otherHop = hop + (int)Math.Round(bitsLater / Units.HeaderBits);
            if (otherHop == hop || otherHop < -FrameLimits.MostHeaders || otherHop >= 0)
                continue;
            bool isInStep = Math.Abs(Math.IEEERemainder(bitsLater, Units.HeaderBits)) <= ToleranceBits;
            if (!isInStep || other.SyncValue != replica.SyncValue)
                continue;

            double raisedHertz = (Hop.RaisedColumns(otherHop) - Hop.RaisedColumns(hop)) * Units.ColumnHertz;
            double driftHertz = (replica.Place.Drift + other.Place.Drift) / 2 * bitsLater / Units.BitsPerSecond;
            double hoppedHertz = other.Place.Hertz - replica.Place.Hertz - driftHertz;
            bool isOnAPosition =
                Math.Abs(Math.IEEERemainder(hoppedHertz - raisedHertz, _positionHertz)) <= ToleranceHertz;
            bool standsStill = scope.Layout == null && Math.Abs(hoppedHertz) <= ToleranceHertz;
            if (!isOnAPosition && !standsStill)
                continue;

            _decoder.AddAsLast(other, Hop.HeadersAfter(otherHop), sum);
            copies++;
        }

        return copies;
    }

    private static Announcement Announce(DecodedHeader decoded, Replica replica, int hop)
    {
        HopPlace heard = replica.Place;
        int sequence = decoded.Header.Sequence;
        var atHeader = new Alignment(
            sequence,
            heard.MiddleBit,
            heard.Hertz - decoded.Layout.HopHertz(sequence, hop),
            heard.Drift
        )
        {
            Layout = decoded.Layout,
        };
        double start = heard.FirstBit - Hop.FirstBit(hop);
        return new Announcement(
            decoded.Header,
            atHeader.Later(start - heard.MiddleBit),
            heard,
            replica.SyncValue,
            decoded.Margin
        );
    }
}
