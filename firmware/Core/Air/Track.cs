namespace OnboardDecoder.Firmware;

/// <summary>The path of one frame through the history. There is one instance, which is loaded with each candidate in turn.</summary>
internal sealed class Track(AirHistory history, HopTable table)
{
    internal int Sequence;

    /// <summary>The tick of the first fragment.</summary>
    internal int Start;

    /// <summary>The first fragment's offset, counted from the history's margin.</summary>
    internal int Column;

    internal int Fragments;

    /// <summary>Bit k is set if drift takes fragment k a column lower than the one before.</summary>
    internal long Steps;

    private const int NoFrame = -100 * Evidence.Nat;

    // A run of free cells that costs this much is past the frame's end.
    private const int GiveUp = 8 * Evidence.Nat;

    private int _grids;
    private int _headers;
    private int _minFragments;
    private int _maxFragments;
    private int _missPercent;
    private bool _weighsHeaders;
    private bool _mayDrift;

    internal void Configure(DecoderSettings settings)
    {
        _grids = settings.Grids;
        _headers = settings.DataRate.Headers();
        _minFragments = settings.DataRate.MinFragments();
        _maxFragments = settings.DataRate.MaxFragments();
        _missPercent = settings.MissPercent;
        _weighsHeaders = !settings.IgnoreHeaders;
        _mayDrift = settings.MaxDrift > 0;
    }

    /// <summary>Sets the likeliest length, and returns the evidence for a frame of that length.</summary>
    internal int Weigh()
    {
        byte[] hops = table.Rows[Sequence];
        int[] cells = history.Cells;
        byte[] worth = history.BusyWorth;
        int grids = _grids, stride = history.Stride, offset = Column, row = Start - 1, shortest = _minFragments;
        long steps = Steps;
        int sum = 0, best = NoFrame, misses = 0, fragment = 0, longest = _maxFragments;
        Fragments = shortest;
        while (true)
        {
            // A busy cell never lowers the sum, so only the end of a run of them can be the frame's end.
            int runStart = fragment;
            for (; fragment < longest; fragment++)
            {
                if (steps != 0 && (steps >> fragment & 1) != 0)
                    offset--;
                int column, cell;
                if (((cell = cells[(row = row + 1 & AirHistory.RowMask) * stride + ((column = hops[fragment] * grids + offset) >> 4)] >> (column & 15)) & AirHistory.Unexplained) != 0)
                    sum += worth[row];
                else if ((cell & 1) == 0)
                    break;
            }

            // The last fragment is often too short to set its flag, so a frame of the least length may end on a free cell.
            int ending = fragment < shortest ? sum - Evidence.Nat : sum;
            if (ending >= best && fragment >= shortest - 1 && fragment > runStart && 100 * (misses - 1) < fragment * _missPercent)
            {
                best = ending;
                Fragments = fragment < shortest ? shortest : fragment;
            }

            if (++fragment >= longest || (sum -= history.FreeCost[row]) < best - GiveUp || (best == NoFrame && sum < -GiveUp))
                return _weighsHeaders && best != NoFrame ? best + WeighHeaders(hops) : best;
            misses++;
        }
    }

    /// <summary>Marks the frame's cells, headers included, as explained.</summary>
    internal void Explain()
    {
        byte[] hops = table.Rows[Sequence];
        int[] cells = history.Cells;
        int grids = _grids, stride = history.Stride, offset = Column, start = Start, fragment = 0, fragments = Fragments;
        long steps = Steps;
        do
        {
            if (steps != 0 && (steps >> fragment & 1) != 0)
                offset--;
            int column;
            cells[(start + fragment & AirHistory.RowMask) * stride + ((column = hops[fragment] * grids + offset) >> 4)] &= ~(AirHistory.Unexplained << (column & 15));
        }
        while (++fragment < fragments);

        ExplainThreeSlots(start - 3, hops[HopTable.LastHeader] * grids + Column);
        ExplainThreeSlots(start - 5, hops[HopTable.SecondHeader] * grids + Column);
        ExplainThreeSlots(start - 5, hops[HopTable.SecondHeader] * grids + Column + 1);
        if (_headers == 3)
            ExplainThreeSlots(start - 7, hops[HopTable.ThirdHeader] * grids + Column);
    }

    /// <summary>
    /// How well the second header from the last is centred where this track puts it, from -4 to 4. Twins share their
    /// fragments' cells, but that header lies half a column up and about half a slot off, and so tells them apart.
    /// </summary>
    internal int Centring()
    {
        if (!_weighsHeaders)
            return 0;
        int column = table.Rows[Sequence][HopTable.SecondHeader] * _grids + Column, start = Start;
        int middle = history.BusyRun(start - 4, column - 1);
        return (middle >> 1 & 1) + (middle >> 2 & 1) - (middle & 1) - (middle >> 3 & 1)
            + EitherIsBusy(start - 5, column) + EitherIsBusy(start - 3, column) - EitherIsBusy(start - 6, column) - EitherIsBusy(start - 2, column);
    }

    private int EitherIsBusy(int tick, int column) => (history.BusyRun(tick, column) & 3) != 0 ? 1 : 0;

    private void ExplainThreeSlots(int tick, int column)
    {
        int[] cells = history.Cells;
        int stride = history.Stride, word = column >> 4, keep = ~(AirHistory.Unexplained << (column & 15));
        cells[(tick & AirHistory.RowMask) * stride + word] &= keep;
        cells[(tick + 1 & AirHistory.RowMask) * stride + word] &= keep;
        cells[(tick + 2 & AirHistory.RowMask) * stride + word] &= keep;
    }

    /// <summary>
    /// Headers last 2.28 slots. Whatever the timing, the last one fills the two slots before the payload, the second from
    /// last fills the fourth before it, in one or both of two columns, and the third fills the sixth and seventh.
    /// </summary>
    private int WeighHeaders(byte[] hops)
    {
        int second = hops[HopTable.SecondHeader] * _grids + Column;
        int evidence = WeighPair(Start - 2, Start - 1, hops[HopTable.LastHeader] * _grids + Column, 0, 1) + WeighPair(Start - 4, Start - 4, second, 1, 3);
        if (_headers == 2)
            return evidence;
        int third = hops[HopTable.ThirdHeader] * _grids + Column;
        int inPlace = WeighPair(Start - 7, Start - 6, third, 0, 1);
        int higher = _mayDrift ? WeighPair(Start - 7, Start - 6, third + 1, 0, 1) - Evidence.Nat : inPlace;
        return evidence + (higher > inPlace ? higher : inPlace);
    }

    /// <summary>Two neighbouring cells tend to be busy together anyway, so the second counts for less.</summary>
    /// <param name="tick">The first cell's slot.</param>
    /// <param name="otherTick">The second cell's slot.</param>
    /// <param name="column">The first cell's column.</param>
    /// <param name="higher">How far above it the second cell lies.</param>
    /// <param name="leniency">What the cost of one free cell is divided by.</param>
    private int WeighPair(int tick, int otherTick, int column, int higher, int leniency)
    {
        int one = history.At(tick, column), other = history.At(otherTick, column + higher);
        int worth = history.BusyWorth[tick & AirHistory.RowMask], cost = history.FreeCost[tick & AirHistory.RowMask];
        int evidence = (one & other & AirHistory.Unexplained) != 0 ? worth * 3 / 2 : ((one | other) & AirHistory.Unexplained) != 0 ? worth : 0;
        return (one & other & 1) != 0 ? evidence : ((one | other) & 1) != 0 ? evidence - cost / leniency : -2 * cost;
    }
}
