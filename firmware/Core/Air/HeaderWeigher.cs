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

    private int _grids;
    private bool _mayDrift;

    internal void Configure(DecoderSettings settings)
    {
        _grids = settings.Grids;
        _mayDrift = settings.MaxDrift > 0;
    }

    internal int WeighLastTwo(Track track, byte[] hops)
    {
        int lastTick = track.Start - LastLead;
        int last = hops[HopTable.LastHeader] * _grids + track.Column;
        int evidence = WeighPair(lastTick, history.At(lastTick, last), history.At(lastTick + 1, last), NoLeniency);

        int secondTick = track.Start - SecondLead;
        int second = hops[HopTable.SecondHeader] * _grids + track.Column;
        return evidence
            + WeighPair(
                secondTick,
                history.At(secondTick, second),
                history.At(secondTick, second + 1),
                OneColumnLeniency
            );
    }

    internal int WeighThird(Track track, byte[] hops)
    {
        int middleTick = track.Start - ThirdLead;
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
        return WeighPair(middleTick, history.At(middleTick, column), neighbour, NoLeniency);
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
