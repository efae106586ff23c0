namespace OnboardDecoder.Bench;

/// <summary>Looks for an idle and an active level in a trace without a marker, from a histogram of its current.</summary>
internal sealed class CurrentLevels
{
    private const double Floor = 1e-7;
    private const int BinsPerE = 400;

    // One noisy level, split in two, has halves about 2.7 of their deviations apart, or 3.5 if it is uniform.
    private const double Separation = 5;

    private readonly (double Count, double Sum, double Squares)[] _bins = new (double, double, double)[20 * BinsPerE];

    public void Add(double amperes)
    {
        ref var bin = ref _bins[
            Math.Min(_bins.Length - 1, (int)(Math.Log(Math.Max(amperes, Floor) / Floor) * BinsPerE))
        ];
        bin = (bin.Count + 1, bin.Sum + amperes, bin.Squares + amperes * amperes);
    }

    /// <summary>The two levels by Otsu's method, or null if they are not clearly apart.</summary>
    public (double Idle, double Active)? Find()
    {
        double count = _bins.Sum(bin => bin.Count),
            sum = _bins.Sum(bin => bin.Sum),
            squares = _bins.Sum(bin => bin.Squares);
        double lowCount = 0,
            lowSum = 0,
            bestBetween = 0,
            idle = 0,
            active = 0;
        foreach (var bin in _bins)
        {
            (lowCount, lowSum) = (lowCount + bin.Count, lowSum + bin.Sum);
            if (lowCount == 0 || lowCount == count)
                continue;
            double low = lowSum / lowCount,
                high = (sum - lowSum) / (count - lowCount);
            double between = lowCount * (count - lowCount) / count * (high - low) * (high - low);
            if (between > bestBetween)
                (bestBetween, idle, active) = (between, low, high);
        }

        double deviation = Math.Sqrt(Math.Max(0, squares - sum * sum / count - bestBetween) / count);
        return active - idle > Math.Max(Separation * deviation, 0.02 * Math.Abs(idle)) ? (idle, active) : null;
    }
}
