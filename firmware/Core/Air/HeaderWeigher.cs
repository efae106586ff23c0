namespace OnboardDecoder.Firmware;

/// <summary>
/// The evidence of a track's headers, which last 2.28 slots each. Whatever the timing, the last one fills the two slots
/// before the payload. The second from the last fills the fourth before it, in one or both of two columns. The third
/// fills the sixth, and the seventh or the fifth.
/// </summary>
internal sealed class HeaderWeigher(AirHistory history)
{
    // The second header often lights only one of its two columns, so a free one costs this many times less.
    private const int OneColumnLeniency = 3;

    // Drift may have put the third header a column higher. Looking in two places costs this much.
    private const int HigherCost = Evidence.Nat;

    private int _grids;
    private bool _mayDrift;

    internal void Configure(DecoderSettings settings)
    {
        _grids = settings.Grids;
        _mayDrift = settings.MaxDrift > 0;
    }

    internal int WeighLastTwo(Track track, byte[] hops)
    {
        int start = track.Start;
        int last = hops[HopTable.LastHeader] * _grids + track.Column;
        int second = hops[HopTable.SecondHeader] * _grids + track.Column;
        return WeighPair(start - 2, history.At(start - 2, last), history.At(start - 1, last), 1)
            + WeighPair(start - 4, history.At(start - 4, second), history.At(start - 4, second + 1), OneColumnLeniency);
    }

    internal int WeighThird(Track track, byte[] hops)
    {
        int middleTick = track.Start - 6;
        int column = hops[HopTable.ThirdHeader] * _grids + track.Column;
        int inPlace = WeighThirdAt(middleTick, column);
        if (inPlace > 0 || !_mayDrift)
            return inPlace;

        int higher = WeighThirdAt(middleTick, column + 1) - HigherCost;
        return higher > inPlace ? higher : inPlace;
    }

    private int WeighThirdAt(int middleTick, int column)
    {
        int neighbour = history.At(middleTick - 1, column);
        if ((neighbour & AirHistory.Busy) == 0)
            neighbour = history.At(middleTick + 1, column);
        return WeighPair(middleTick, history.At(middleTick, column), neighbour, 1);
    }

    /// <summary>Two neighbouring cells tend to be busy together anyway, so the second counts for half.</summary>
    /// <param name="tick">The slot that says what a cell is worth.</param>
    /// <param name="one">A cell, as <see cref="AirHistory.At"/> gives it.</param>
    /// <param name="other">Its neighbour.</param>
    /// <param name="leniency">What the cost of one free cell is divided by.</param>
    private int WeighPair(int tick, int one, int other, int leniency)
    {
        int row = tick & AirHistory.RowMask;
        int both = one & other;
        if ((both & AirHistory.Unexplained) != 0)
            return history.BusyWorth[row] * 3 / 2;

        int either = one | other;
        if ((either & AirHistory.Busy) == 0)
            return -2 * history.FreeCost[row];

        int evidence = (either & AirHistory.Unexplained) != 0 ? history.BusyWorth[row] : 0;
        return (both & AirHistory.Busy) != 0 ? evidence : evidence - history.FreeCost[row] / leniency;
    }
}
