namespace OnboardDecoder.Solvers;

/// <summary>
/// Loopy belief propagation for group testing: each candidate was sent or not, and a cell is the OR of those on it.
/// Candidates are updated one at a time, which converges far sooner than updating them all at once.
/// </summary>
/// <param name="cells">For each candidate in turn, the numbers of its <paramref name="length"/> cells.</param>
/// <param name="emptyRatios">For each cell: how likely its flag is with no frame on it, relative to with one.</param>
internal sealed class BeliefPropagation(int[] cells, int length, double[] emptyRatios)
{
    // The share of its old value that a chance keeps, so that rival candidates do not swing to and fro.
    private const double Damping = 0.3;

    // A cell's product is divided by each of its chances, so none may reach 0.
    private const double LeastChance = 1e-12;

    private const int CandidatesPerClockCheck = 1024;

    // For each candidate and cell, which make an edge: its chance of not having been sent, as judged without that cell.
    private readonly float[] _absent = new float[cells.Length];

    // For each cell: the product of those chances, which is the chance that no frame lies on it.
    private readonly double[] _empty = new double[emptyRatios.Length];

    /// <summary>For each candidate, the chance that it was sent.</summary>
    public double[] Beliefs { get; } = new double[cells.Length / length];

    public void Start(double prior) => Array.Fill(_absent, (float)(1 - prior));

    /// <summary>
    /// Updates every candidate once, and returns the largest change of a belief. It stops early once
    /// <paramref name="isLate"/>.
    /// </summary>
    public double Sweep(double prior, Func<bool> isLate)
    {
        // The products are made afresh for each sweep, so that rounding does not build up.
        Array.Fill(_empty, 1);
        for (int edge = 0; edge < cells.Length; edge++)
            _empty[cells[edge]] *= _absent[edge];

        Span<double> emptyOfOthers = stackalloc double[length];
        Span<double> evidenceAgainst = stackalloc double[length];
        double largestChange = 0;
        for (int candidate = 0; candidate < Beliefs.Length; candidate++)
        {
            if ((candidate + 1) % CandidatesPerClockCheck == 0 && isLate())
                break;

            double belief = Update(candidate, prior, emptyOfOthers, evidenceAgainst);
            largestChange = Math.Max(largestChange, Math.Abs(belief - Beliefs[candidate]));
            Beliefs[candidate] = belief;
        }

        return largestChange;
    }

    /// <summary>Exchanges messages between a candidate and its cells, and returns its new belief.</summary>
    /// <param name="emptyOfOthers">Room for each cell's chance that no other candidate lies on it.</param>
    /// <param name="evidenceAgainst">Room for each cell's factor in the odds against the candidate.</param>
    private double Update(int candidate, double prior, Span<double> emptyOfOthers, Span<double> evidenceAgainst)
    {
        ReadOnlySpan<int> ownCells = cells.AsSpan(candidate * length, length);
        Span<float> ownAbsent = _absent.AsSpan(candidate * length, length);

        // Each cell tells how well the other candidates explain it.
        double oddsAgainst = (1 - prior) / prior;
        for (int hop = 0; hop < ownCells.Length; hop++)
        {
            int cell = ownCells[hop];
            emptyOfOthers[hop] = Math.Min(1, _empty[cell] / ownAbsent[hop]);
            evidenceAgainst[hop] = 1 - emptyOfOthers[hop] * (1 - emptyRatios[cell]);
            oddsAgainst *= evidenceAgainst[hop];
        }

        // Each cell is told what the candidate's other cells make of it.
        for (int hop = 0; hop < ownCells.Length; hop++)
        {
            double absent = oddsAgainst / (oddsAgainst + evidenceAgainst[hop]);
            double damped = Damping * ownAbsent[hop] + (1 - Damping) * absent;
            ownAbsent[hop] = (float)Math.Max(LeastChance, damped);
            _empty[ownCells[hop]] = emptyOfOthers[hop] * ownAbsent[hop];
        }

        return 1 / (1 + oddsAgainst);
    }
}
