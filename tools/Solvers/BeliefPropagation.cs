namespace OnboardDecoder.Solvers;

/// <summary>
/// Loopy belief propagation for group testing: each candidate was sent or not, and a cell is the OR of those on it.
/// Candidates are updated one at a time, which converges far sooner than updating them all at once.
/// </summary>
/// <param name="cells">For each candidate in turn, the numbers of its <paramref name="length"/> cells.</param>
/// <param name="emptyRatios">For each cell: how likely its flag is with no frame on it, relative to with one.</param>
internal sealed class BeliefPropagation(int[] cells, int length, double[] emptyRatios)
{
    private const double Damping = 0.3;
    private const double Tiny = 1e-12;

    // For each candidate and cell: its chance of not having been sent, as judged without that cell.
    private readonly float[] _absent = new float[cells.Length];

    // For each cell: the product of those chances.
    private readonly double[] _empty = new double[emptyRatios.Length];

    /// <summary>For each candidate, the chance that it was sent.</summary>
    public double[] Beliefs { get; } = new double[cells.Length / length];

    public void Start(double prior) => Array.Fill(_absent, (float)(1 - prior));

    /// <summary>Updates every candidate once, and returns the largest change of a belief. It stops early once <paramref name="isLate"/>.</summary>
    public double Sweep(double prior, Func<bool> isLate)
    {
        // Made afresh for each sweep, so that rounding does not build up.
        Array.Fill(_empty, 1);
        for (int edge = 0; edge < cells.Length; edge++)
            _empty[cells[edge]] *= _absent[edge];

        Span<double> others = stackalloc double[length],
            against = stackalloc double[length];
        double largest = 0;
        for (int candidate = 0; candidate < Beliefs.Length && (candidate % 1024 != 1023 || !isLate()); candidate++)
        {
            int first = candidate * length;
            double oddsAgainst = (1 - prior) / prior;
            for (int k = 0; k < length; k++)
            {
                others[k] = Math.Min(1, _empty[cells[first + k]] / _absent[first + k]);
                against[k] = 1 - others[k] * (1 - emptyRatios[cells[first + k]]);
                oddsAgainst *= against[k];
            }

            for (int k = 0; k < length; k++)
            {
                double absent = oddsAgainst / (oddsAgainst + against[k]);
                _absent[first + k] = (float)Math.Max(Tiny, Damping * _absent[first + k] + (1 - Damping) * absent);
                _empty[cells[first + k]] = others[k] * _absent[first + k];
            }

            double belief = 1 / (1 + oddsAgainst);
            largest = Math.Max(largest, Math.Abs(belief - Beliefs[candidate]));
            Beliefs[candidate] = belief;
        }

        return largest;
    }
}
