namespace OnboardDecoder.Firmware;

/// <summary>Follows a frame whose frequency falls, and measures how fast.</summary>
internal sealed class DriftFit(AirHistory history, HopTable table)
{
    /// <summary>The evidence that a step must earn, since a path that may step fits noise more easily.</summary>
    internal const int StepCost = 2 * Evidence.Nat;

    // The drift in Hz/s that moves a frame one column in one slot: 488.28 Hz in 102.4 ms.
    private const int ColumnPerSlot = 4768;
    private const int MaxSteps = 2 + DataRates.LongestFrame * DecoderSettings.DriftLimit / ColumnPerSlot;
    private const int Hopeless = 8 * Evidence.Nat;
    private const int Dead = -100_000;

    // For each number of steps so far: the best path's evidence, its steps, and the first fragment at which it may step again.
    private readonly int[] _sums = new int[MaxSteps + 1];
    private readonly long[] _paths = new long[MaxSteps + 1];
    private readonly int[] _mayStepAt = new int[MaxSteps + 1];
    private int _grids;
    private int _minFragments;
    private int _maxFragments;
    private int _maxDrift;
    private int _spacing;

    internal void Configure(DecoderSettings settings)
    {
        _grids = settings.Grids;
        _minFragments = settings.DataRate.MinFragments();
        _maxFragments = settings.DataRate.MaxFragments();
        _maxDrift = settings.MaxDrift;

        // Between two columns both are busy, so steps may seem closer together than the drift makes them.
        _spacing = _maxDrift == 0 ? 0 : 2 * ColumnPerSlot / (3 * _maxDrift);
    }

    /// <summary>Sets the track's steps by the Viterbi algorithm. Only paths near the best are kept, which are seldom more than two.</summary>
    internal void FindSteps(Track track)
    {
        byte[] hops = table.Rows[track.Sequence];
        int[] sums = _sums;
        int lowest = 0, highest = 0, best = Dead;
        sums[0] = 0;
        _paths[0] = track.Steps = 0;
        _mayStepAt[0] = 1;
        for (int fragment = 0; fragment < _maxFragments; fragment++)
        {
            int tick = track.Start + fragment, column = hops[fragment] * _grids + track.Column, leader = Dead;
            int worth = history.BusyWorth[tick & AirHistory.RowMask], cost = history.FreeCost[tick & AirHistory.RowMask];
            if (highest < MaxSteps && fragment >= _mayStepAt[highest] && sums[highest] > sums[lowest] - Hopeless)
                sums[++highest] = Dead;
            for (int level = highest; level >= lowest; level--)
            {
                int sum = sums[level];
                if (level > lowest && sums[level - 1] - StepCost > sum && fragment >= _mayStepAt[level - 1])
                {
                    sum = sums[level - 1] - StepCost;
                    _paths[level] = _paths[level - 1] | 1L << fragment;
                    _mayStepAt[level] = fragment + _spacing;
                }

                int cell = history.At(tick, column - level);
                sums[level] = sum += (cell & AirHistory.Unexplained) != 0 ? worth : (cell & 1) != 0 ? 0 : -cost;
                if (sum <= leader)
                    continue;
                leader = sum;
                if (sum > best && fragment + 2 >= _minFragments)
                {
                    best = sum;
                    track.Steps = _paths[level];
                }
            }

            if (leader < best - Hopeless)
                return;
            while (sums[lowest] < leader - Hopeless)
                lowest++;
        }
    }

    /// <summary>
    /// The drift in Hz/s, from a line through the fragments. A busy neighbour moves a point half a column its way. A short
    /// frame says little about its slope, so the estimate leans to the middle of the range by as much.
    /// </summary>
    internal int Measure(Track track)
    {
        byte[] hops = table.Rows[track.Sequence];
        int count = track.Fragments, level = 0;
        long moment = 0;
        for (int fragment = 0; fragment < count; fragment++)
        {
            level += (int)(track.Steps >> fragment & 1);
            int tick = track.Start + fragment, column = hops[fragment] * _grids + track.Column - level;
            int halfColumnsDown = 2 * level + (history.At(tick, column - 1) & 1) - (history.At(tick, column + 1) & 1);
            moment += (2 * fragment - count + 1) * halfColumnsDown;
        }

        // The prior's weight is the variance of a point, (0.3 columns)^2, over that of a uniform drift.
        long spread = (long)count * (count * count - 1) / 12 + 1, prior = (long)ColumnPerSlot * ColumnPerSlot / _maxDrift / _maxDrift;
        int fall = (int)((moment * ColumnPerSlot / 4 + prior * _maxDrift / 2) / (spread + prior));
        return fall < 0 ? 0 : fall > _maxDrift ? -_maxDrift : -fall;
    }
}
