namespace OnboardDecoder.Firmware;

/// <summary>
/// Follows a track through the history, finds its likeliest length and drift, and adds up the evidence for it.
/// </summary>
internal sealed class TrackWeigher(AirHistory history, HopTable table, Odds odds, Allowance allowance)
{
    /// <summary>The evidence of a track that cannot be a frame.</summary>
    internal const int NoFrame = -100 * Evidence.Nat;

    // Free cells are past the frame's end once they have cost this much, and the worth of a few busy ones. So the walk
    // goes on for longer in a quiet channel, where that is affordable and a frame's weak cells are not filled by
    // others.
    private const int GiveUp = 2 * Evidence.Nat;
    private const int GiveUpCells = 3;

    // The evidence that a step down must earn, since a path that may step fits noise more easily.
    private const int StepCost = 2 * Evidence.Nat;

    // The last fragment is often too short to set its flag. A frame of the least length may end on a free cell, at this
    // cost.
    private const int UnseenEndCost = Evidence.Nat;

    // A short frame fits a look-alike sequence just as well, whole hop positions away. Without Doppler, the one that is
    // nearly on frequency is the likelier by this much.
    private const int OffFrequencyCost = 3 * Evidence.Nat / 2;

    private const int Never = DataRates.LongestFrame;

    private readonly HeaderWeigher _headers = new(history);

    // A field of our own is cheaper to reach than one of the history's.
    private readonly int[] _cells = history.Cells;
    private readonly byte[] _worth = history.BusyWorth;
    private readonly byte[] _freeCost = history.FreeCost;

    private int _grids;
    private int _shortest;
    private int _shortestSlow;
    private int _longest;
    private int _missPercent;
    private int _firstStep;
    private int _stepSpacing;
    private int _lowestLikelyColumn;
    private int _highestLikelyColumn;
    private bool _weighsHeaders;
    private bool _hearsBothRates;
    private bool _isSlow;

    internal void Configure(DecoderSettings settings)
    {
        _headers.Configure(settings);
        _grids = settings.Grids;
        _shortest = settings.ShortestFrame;
        _shortestSlow = settings.ShortestFrameAt(settings.DataRate);
        _longest = settings.LongestFrame;
        _missPercent = settings.MissPercent;
        _weighsHeaders = !settings.IgnoreHeaders;
        _hearsBothRates = settings.HearsBothRates;
        _isSlow = !settings.DataRate.IsFast();
        _firstStep = settings.MaxDrift > 0 ? 1 : Never;

        // Between two columns both are busy, so steps may seem closer together than the drift makes them.
        _stepSpacing = settings.MaxDrift > 0 ? 2 * DriftMeter.ColumnPerSlot / (3 * settings.MaxDrift) : Never;

        int likelyGuard = settings.MaxDrift > 0 ? settings.Guard : DecoderSettings.UsualGuard;
        _lowestLikelyColumn = AirHistory.Margin + settings.Guard - likelyGuard;
        _highestLikelyColumn = AirHistory.Margin + settings.Guard + settings.Grids - 1 + likelyGuard;
    }

    /// <summary>
    /// Sets the track's steps, rate and length up to the longest given, and returns the evidence for it. Once it is
    /// clear that there is less than is <paramref name="needed"/>, it returns <see cref="NoFrame"/> instead.
    /// </summary>
    internal int Weigh(Track track, int needed, int longest)
    {
        byte[] hops = table.Rows[track.Sequence];
        int evidence = FollowFragments(track, hops, longest);
        track.HasThirdHeader = _isSlow;
        if (evidence == NoFrame)
            return NoFrame;

        int column = track.Column;
        evidence += odds.Bonus(_worth[track.Start & AirHistory.RowMask]);
        if (column < _lowestLikelyColumn || column > _highestLikelyColumn)
            evidence -= OffFrequencyCost;
        if (_hearsBothRates && track.Fragments < _shortestSlow - 1)
            track.HasThirdHeader = false;
        if (_weighsHeaders)
        {
            int ofHeaders = _headers.Weigh(track, hops, needed - evidence);
            if (ofHeaders == NoFrame)
                return NoFrame;
            evidence += ofHeaders;
        }

        if (track.HasThirdHeader && track.Fragments < _shortestSlow)
            track.Fragments = _shortestSlow;
        return evidence;
    }

    /// <summary>
    /// Walks from one run of busy cells to the next. A busy cell never lowers the sum, so only the end of a run can be
    /// the frame's end. At a free cell the path steps down if the column below goes on, and otherwise pays for a miss.
    /// </summary>
    private int FollowFragments(Track track, byte[] hops, int longest)
    {
        int[] cells = _cells;
        byte[] worth = _worth;
        int grids = _grids;
        int stride = history.Stride;
        int shortest = _shortest;
        int start = track.Start;
        int offset = track.Column;
        int mayStepAt = _firstStep;
        int fragment = 0;
        int misses = 0;
        int sum = 0;
        int best = NoFrame;
        int length = shortest;
        int work = Allowance.ForWeighing;
        long steps = 0;
        long bestSteps = 0;
        while (true)
        {
            // Add up the run of busy cells that starts here. This is AirHistory.At, without the cost of a call.
            int runStart = fragment;
            int row;
            int column;
            do
            {
                row = (start + fragment) & AirHistory.RowMask;
                column = hops[fragment] * grids + offset;
                int cell = cells[row * stride + (column >> 4)] >> (column & 15);
                if ((cell & AirHistory.Unexplained) != 0)
                    sum += worth[row];
                else if ((cell & AirHistory.Busy) == 0)
                    break;
            } while (++fragment < longest);

            // Keep this end if it is the best so far, and the frame would have no more misses than are allowed.
            if (fragment > runStart && fragment >= shortest - 1)
            {
                int ending = fragment < shortest ? sum - UnseenEndCost : sum;
                if (ending >= best && (misses == 0 || 100 * (misses - 1) < fragment * _missPercent))
                {
                    best = ending;
                    length = fragment < shortest ? shortest : fragment;
                    bestSteps = steps;
                }
            }

            work += Allowance.ForFreeCell;
            if (fragment >= longest || fragment + 1 >= _longest)
                break;

            // The cell is free. Drift may have taken this fragment and the next a column lower.
            column--;
            if (
                fragment >= mayStepAt
                && ((cells[row * stride + (column >> 4)] >> (column & 15)) & AirHistory.Busy) != 0
                && (history.At(row + 1, hops[fragment + 1] * grids + offset - 1) & AirHistory.Busy) != 0
            )
            {
                offset--;
                steps |= 1L << fragment;
                mayStepAt = fragment + _stepSpacing;
                sum -= StepCost;
                continue;
            }

            // Otherwise it is a miss, and the walk ends once the misses have cost too much.
            sum -= _freeCost[row];
            misses++;
            fragment++;
            int shortfall = (best == NoFrame ? 0 : best) - sum;
            if (fragment == longest || shortfall > GiveUp + GiveUpCells * worth[row])
                break;
        }

        allowance.Left -= work + fragment * Allowance.ForCell;
        track.Fragments = length;
        track.Steps = bestSteps;
        return best;
    }
}
