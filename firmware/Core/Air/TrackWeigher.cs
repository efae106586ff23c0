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

    /// <summary>Sets the track's length, steps and rate, and returns the evidence for it.</summary>
    internal int Weigh(Track track) => Weigh(track, _longest);

    /// <summary>The same for a track that has a length. Cells only lose their worth, so it cannot have grown.</summary>
    internal int WeighAgain(Track track) => Weigh(track, track.Fragments);

    private int Weigh(Track track, int longest)
    {
        allowance.Left -= Allowance.ForWeighing;
        byte[] hops = table.Rows[track.Sequence];
        int evidence = FollowFragments(track, hops, longest);
        track.HasThirdHeader = _isSlow;
        if (evidence == NoFrame)
            return NoFrame;

        evidence += odds.Bonus(history.BusyWorth[track.Start & AirHistory.RowMask]);
        if (track.Column < _lowestLikelyColumn || track.Column > _highestLikelyColumn)
            evidence -= OffFrequencyCost;
        if (_hearsBothRates && track.Fragments < _shortestSlow - 1)
            track.HasThirdHeader = false;
        if (_weighsHeaders)
            evidence += WeighHeaders(track, hops);
        if (track.HasThirdHeader && track.Fragments < _shortestSlow)
            track.Fragments = _shortestSlow;
        return evidence;
    }

    private int WeighHeaders(Track track, byte[] hops)
    {
        int evidence = _headers.WeighLastTwo(track, hops);
        if (!track.HasThirdHeader)
            return evidence;

        int third = _headers.WeighThird(track, hops);
        if (!_hearsBothRates)
            return evidence + third;

        // Cells that other frames explain are no sign of a third header.
        track.HasThirdHeader = third > 0;
        return track.HasThirdHeader ? evidence + third : evidence;
    }

    /// <summary>
    /// Walks from one run of busy cells to the next. A busy cell never lowers the sum, so only the end of a run can be
    /// the frame's end. At a free cell the path steps down if the column below goes on, and otherwise pays for a miss.
    /// </summary>
    private int FollowFragments(Track track, byte[] hops, int longest)
    {
        int[] cells = history.Cells;
        byte[] worth = history.BusyWorth;
        int grids = _grids;
        int stride = history.Stride;
        int start = track.Start;
        int offset = track.Column;
        int mayStepAt = _firstStep;
        int fragment = 0;
        int misses = 0;
        int sum = 0;
        int best = NoFrame;
        long steps = 0;
        track.Fragments = _shortest;
        track.Steps = 0;
        while (true)
        {
            // Add up the run of busy cells that starts here. This is AirHistory.At, without the cost of a call.
            int runStart = fragment;
            do
            {
                int row = (start + fragment) & AirHistory.RowMask;
                int column = hops[fragment] * grids + offset;
                int cell = cells[row * stride + (column >> 4)] >> (column & 15);
                if ((cell & AirHistory.Unexplained) != 0)
                    sum += worth[row];
                else if ((cell & AirHistory.Busy) == 0)
                    break;
            } while (++fragment < longest);

            // Keep this end if it is the best so far, and the frame would have no more misses than are allowed.
            if (fragment > runStart && fragment >= _shortest - 1)
            {
                int ending = fragment < _shortest ? sum - UnseenEndCost : sum;
                if (ending >= best && 100 * (misses - 1) < fragment * _missPercent)
                {
                    best = ending;
                    track.Fragments = fragment < _shortest ? _shortest : fragment;
                    track.Steps = steps;
                }
            }

            allowance.Left -= Allowance.ForFreeCell;
            if (fragment >= longest || fragment + 1 >= _longest)
                break;

            // The cell is free. Drift may have taken the frame a column lower.
            if (fragment >= mayStepAt && GoesOnBelow(start + fragment, hops, fragment, offset))
            {
                offset--;
                steps |= 1L << fragment;
                mayStepAt = fragment + _stepSpacing;
                sum -= StepCost;
                continue;
            }

            // Otherwise it is a miss, and the walk ends once the misses have cost too much.
            int freeRow = (start + fragment) & AirHistory.RowMask;
            sum -= history.FreeCost[freeRow];
            misses++;
            fragment++;
            int shortfall = (best == NoFrame ? 0 : best) - sum;
            if (fragment == longest || shortfall > GiveUp + GiveUpCells * worth[freeRow])
                break;
        }

        allowance.Left -= fragment * Allowance.ForCell;
        return best;
    }

    /// <summary>Whether this fragment and the next are busy one column lower.</summary>
    private bool GoesOnBelow(int tick, byte[] hops, int fragment, int offset) =>
        (history.At(tick, hops[fragment] * _grids + offset - 1) & AirHistory.Busy) != 0
        && (history.At(tick + 1, hops[fragment + 1] * _grids + offset - 1) & AirHistory.Busy) != 0;
}
