namespace OnboardDecoder.Bench;

/// <summary>
/// Looks for an idle and an active level in a trace without a marker, from a histogram of its current.
/// </summary>
internal sealed class CurrentLevels
{
    // The bins are logarithmic. They cover 20 factors of e, from 0.1 microamperes to about 48 amperes.
    private const double FloorAmperes = 1e-7;
    private const int BinsPerE = 400;
    private const int BinCount = 20 * BinsPerE;

    // One noisy level, split in two, has halves about 2.7 of their deviations apart, or 3.5 if it is uniform.
    private const double LeastStepInDeviations = 5;

    // A trace with almost no noise passes that test on any ripple, so the step must also be a share of the idle level.
    private const double LeastStepOverIdle = 0.02;

    private readonly Bin[] _bins = new Bin[BinCount];

    public void Add(double amperes)
    {
        double overFloor = Math.Max(amperes, FloorAmperes) / FloorAmperes;
        int index = Math.Min(BinCount - 1, (int)(Math.Log(overFloor) * BinsPerE));
        ref Bin bin = ref _bins[index];
        bin.Count++;
        bin.Sum += amperes;
        bin.Squares += amperes * amperes;
    }

    /// <summary>The two levels by Otsu's method, or null if they are not clearly apart.</summary>
    public (double Idle, double Active)? Find()
    {
        double count = _bins.Sum(bin => bin.Count);
        double sum = _bins.Sum(bin => bin.Sum);
        double squares = _bins.Sum(bin => bin.Squares);
        Split best = BestSplit(count, sum);

        double squaresAboutMean = squares - sum * sum / count;
        double noiseDeviation = Math.Sqrt(Math.Max(0, squaresAboutMean - best.ExplainedSquares) / count);
        double leastStep = Math.Max(LeastStepInDeviations * noiseDeviation, LeastStepOverIdle * Math.Abs(best.Low));
        return best.High - best.Low > leastStep ? (best.Low, best.High) : null;
    }

    /// <summary>Tries a threshold after each bin, and keeps the one that explains most of the variance.</summary>
    private Split BestSplit(double count, double sum)
    {
        Split best = default;
        double lowCount = 0;
        double lowSum = 0;
        foreach (Bin bin in _bins)
        {
            lowCount += bin.Count;
            lowSum += bin.Sum;
            double highCount = count - lowCount;
            if (lowCount == 0 || highCount == 0)
                continue;

            double low = lowSum / lowCount;
            double high = (sum - lowSum) / highCount;
            double explained = lowCount * highCount / count * (high - low) * (high - low);
            if (explained > best.ExplainedSquares)
                best = new Split(low, high, explained);
        }

        return best;
    }

    private record struct Bin(double Count, double Sum, double Squares);

    /// <summary>The mean current on each side of a threshold, and the sum of squares between the two sides.</summary>
    private readonly record struct Split(double Low, double High, double ExplainedSquares);
}
