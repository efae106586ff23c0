namespace OnboardDecoder.Firmware;

/// <summary>
/// The evidence of a track's headers, which last 2.28 slots each. Whatever the timing, the last one fills the two slots
/// before the payload. The second from the last fills the fourth before it, in one or both of two columns. The third
/// fills the sixth, and the seventh or the fifth.
/// </summary>
internal sealed class HeaderWeigher(AirHistory history)
{
    // The slot that each header surely fills is so many before the first fragment.
    private const int LastLead = 2;
    private const int SecondLead = 4;
    private const int ThirdLead = 6;

    private const int NoLeniency = 1;

    // The second header often lights only one of its two columns, so a free one costs this many times less.
    private const int OneColumnLeniency = 3;

    // Drift may have put the third header a column higher. Looking in two places costs this much.
    private const int HigherCost = Evidence.Nat;

    // A field of our own is cheaper to reach than one of the history's.
    private readonly int[] _cells = history.Cells;
    private readonly byte[] _worth = history.BusyWorth;
    private readonly byte[] _freeCost = history.FreeCost;

    private int _grids;
    private bool _mayDrift;
    private bool _hearsBothRates;

    internal void Configure(DecoderSettings settings)
    {
        _grids = settings.Grids;
        _mayDrift = settings.MaxDrift > 0;
        _hearsBothRates = settings.HearsBothRates;
    }

    /// <summary>
    /// Returns the headers' evidence, and decides whether a track that may have a third header does. Most candidates
    /// are false, so it returns <see cref="TrackWeigher.NoFrame"/> as soon as what is needed is out of reach.
    /// </summary>
    internal int Weigh(Track track, byte[] hops, int needed)
    {
        byte[] worth = _worth;
        int start = track.Start;
        int lastRow = (start - LastLead) & AirHistory.RowMask;
        int secondRow = (start - SecondLead) & AirHistory.RowMask;
        int thirdRow = (start - ThirdLead) & AirHistory.RowMask;

        // A header is worth a cell and a half at most.
        int thirdWorth = track.HasThirdHeader ? worth[thirdRow] : 0;
        int laterWorth = worth[secondRow] + thirdWorth;
        if ((worth[lastRow] + laterWorth) * 3 / 2 < needed)
            return TrackWeigher.NoFrame;

        // The cells are found as in AirHistory.At, without the cost of a call.
        int[] cells = _cells;
        int stride = history.Stride;
        int column = hops[HopTable.LastHeader] * _grids + track.Column;
        int one = cells[lastRow * stride + (column >> 4)] >> (column & 15);
        int other = cells[((lastRow + 1) & AirHistory.RowMask) * stride + (column >> 4)] >> (column & 15);
        int evidence = WeighPair(lastRow, one, other, NoLeniency);
        if (evidence + laterWorth * 3 / 2 < needed)
            return TrackWeigher.NoFrame;

        column = hops[HopTable.SecondHeader] * _grids + track.Column;
        one = cells[secondRow * stride + (column >> 4)] >> (column & 15);
        column++;
        other = cells[secondRow * stride + (column >> 4)] >> (column & 15);
        evidence += WeighPair(secondRow, one, other, OneColumnLeniency);
        if (evidence + thirdWorth * 3 / 2 < needed)
            return TrackWeigher.NoFrame;

        return track.HasThirdHeader ? evidence + WeighThird(track, hops, thirdRow) : evidence;
    }

    private int WeighThird(Track track, byte[] hops, int middleRow)
    {
        int column = hops[HopTable.ThirdHeader] * _grids + track.Column;
        int evidence = WeighThirdAt(middleRow, column);
        if (evidence > 0)
            return evidence;

        if (_mayDrift)
        {
            int higher = WeighThirdAt(middleRow, column + 1) - HigherCost;
            if (higher > evidence)
                evidence = higher;
        }

        if (evidence > 0 || !_hearsBothRates)
            return evidence;

        // Cells that other frames explain are no sign of a third header.
        track.HasThirdHeader = false;
        return 0;
    }

    private int WeighThirdAt(int middleRow, int column)
    {
        int[] cells = _cells;
        int stride = history.Stride;
        int word = column >> 4;
        int bit = column & 15;
        int neighbour = cells[((middleRow - 1) & AirHistory.RowMask) * stride + word] >> bit;
        if ((neighbour & AirHistory.Busy) == 0)
            neighbour = cells[((middleRow + 1) & AirHistory.RowMask) * stride + word] >> bit;
        return WeighPair(middleRow, cells[middleRow * stride + word] >> bit, neighbour, NoLeniency);
    }

    /// <summary>Two neighbouring cells tend to be busy together anyway, so the second counts for half.</summary>
    /// <param name="row">The row that says what a cell is worth.</param>
    /// <param name="one">A cell, as <see cref="AirHistory.At"/> gives it.</param>
    /// <param name="other">Its neighbour.</param>
    /// <param name="leniency">What the cost of one free cell is divided by.</param>
    private int WeighPair(int row, int one, int other, int leniency)
    {
        int both = one & other;
        if ((both & AirHistory.Unexplained) != 0)
            return _worth[row] * 3 / 2;

        int either = one | other;
        if ((either & AirHistory.Busy) == 0)
            return -2 * _freeCost[row];

        int evidence = (either & AirHistory.Unexplained) != 0 ? _worth[row] : 0;
        return (both & AirHistory.Busy) != 0 ? evidence : evidence - _freeCost[row] / leniency;
    }
}
