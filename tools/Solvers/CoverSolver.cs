using System.Diagnostics;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Solvers;

/// <summary>The best estimate of what was sent: belief propagation over the firmware's candidates, which must between them explain every busy cell.</summary>
public sealed class CoverSolver(DecoderSettings settings, FlagMatrix matrix)
{
    /// <summary>Cells of all candidates, at 8 bytes each.</summary>
    public const int MaxCandidateCells = 100_000_000;

    private const int MaxSweeps = 400;
    private const double Settled = 1e-3;

    // Not quite impossible, so that a stray flag cannot force a frame against all other evidence.
    private const double BusyByItself = 1e-6;

    // Assumed where misses are allowed.
    private const double FalseFlagRate = 0.01;

    public TimeSpan TimeLimit { get; init; } = TimeSpan.FromSeconds(20);

    public Action<int>? OnSweep { get; init; }

    /// <summary>Whether the last <see cref="Solve"/> was ended by the time limit.</summary>
    public bool RanOutOfTime { get; private set; }

    public List<Frame> Solve()
    {
        var clock = Stopwatch.StartNew();
        int length = settings.Fragments;
        var hops = new HopMap(settings);

        // Short frames of different sequences can have the same hops. The first stands for them all.
        int[] twins = new int[hops.Sequences];
        foreach (
            IGrouping<string, int> alike in Enumerable
                .Range(0, hops.Sequences)
                .GroupBy(sequence =>
                    string.Join(',', Enumerable.Range(0, length).Select(k => hops.Column(sequence, k)))
                )
        )
        {
            twins[alike.First()] = alike.Count();
        }

        List<Frame> candidates = [];
        new Replay(settings).Run([matrix.Reader()], frame =>
        {
            if ((long)candidates.Count * length >= MaxCandidateCells)
            {
                throw new InputException(
                    $"The matrix has more than the limit of {MaxCandidateCells / length:N0} candidates for --method cover. Split it, or use --method prune."
                );
            }

            if (twins[frame.Sequence] > 0)
                candidates.Add(frame);
        });

        int[] cells = new int[candidates.Count * length];
        for (int edge = 0; edge < cells.Length; edge++)
        {
            cells[edge] =
                ((int)candidates[edge / length].Slot + edge % length) * matrix.Columns
                + hops.Column(candidates[edge / length], edge % length);
        }

        double[] beliefs = Propagate(cells, hops, () => RanOutOfTime = clock.Elapsed >= TimeLimit);
        return Choose(candidates, cells, beliefs, twins);
    }

    private bool IsBusy(int cell) => matrix[cell / matrix.Columns, cell % matrix.Columns];

    private double[] Propagate(int[] cells, HopMap hops, Func<bool> isLate)
    {
        double[] emptyRatios = new double[matrix.Slots * matrix.Columns];
        double missRate = settings.MissPercent / 500.0;
        for (int cell = 0; cell < emptyRatios.Length; cell++)
        {
            emptyRatios[cell] =
                settings.AllowedMisses == 0 ? BusyByItself
                : IsBusy(cell) ? FalseFlagRate / (1 - missRate)
                : (1 - FalseFlagRate) / missRate;
        }

        var propagation = new BeliefPropagation(cells, settings.Fragments, emptyRatios);

        // The load that would give this occupancy.
        double hypotheses = (double)Math.Max(1, matrix.Slots - settings.Fragments + 1) * hops.Sequences * hops.Grids;
        double prior = Math.Clamp(
            -Math.Log(1 - matrix.Occupancy) * emptyRatios.Length / settings.Fragments / hypotheses,
            1e-9,
            0.5
        );
        propagation.Start(prior);

        // Under heavy load the beliefs wander and never settle, and their recent mean is the better estimate.
        double[] mean = new double[propagation.Beliefs.Length];
        for (int sweep = 0; sweep < MaxSweeps && (sweep == 0 || !isLate()); sweep++)
        {
            OnSweep?.Invoke(sweep);
            if (propagation.Sweep(prior, sweep == 0 ? () => false : isLate) < Settled)
                return propagation.Beliefs;
            double weight = Math.Min(1, 3.0 / (sweep + 1));
            for (int candidate = 0; candidate < mean.Length; candidate++)
                mean[candidate] += weight * (propagation.Beliefs[candidate] - mean[candidate]);
        }

        return mean;
    }

    private List<Frame> Choose(List<Frame> candidates, int[] cells, double[] beliefs, int[] twins)
    {
        // F1 gains from any frame whose chance is above half the F1 reached.
        const double Likely = 0.45;
        int length = settings.Fragments;
        ArraySegment<int> CellsOf(int candidate) => new(cells, candidate * length, length);
        int[] byCandidates = new int[matrix.Slots * matrix.Columns],
            byChosen = new int[byCandidates.Length];
        foreach (int cell in cells)
            byCandidates[cell]++;
        bool IsAlone(int candidate) =>
            settings.AllowedMisses == 0 && CellsOf(candidate).Any(cell => byCandidates[cell] == 1);
        HashSet<int> chosen =
        [
            .. Enumerable
                .Range(0, candidates.Count)
                .Where(candidate => beliefs[candidate] >= Likely || IsAlone(candidate)),
        ];
        foreach (int cell in chosen.SelectMany(candidate => CellsOf(candidate)))
            byChosen[cell]++;

        bool IsClean(int cell) => byChosen[cell] == 1 && IsBusy(cell);

        return
        [
            .. chosen
                .Order()
                .Select(candidate =>
                {
                    int clean = CellsOf(candidate).Count(IsClean),
                        alike = twins[candidates[candidate].Sequence];
                    int flags =
                        FrameFlags.OfClean(clean, length, settings.CodeRateThirds)
                        | (settings.AllowedMisses == 0 ? FrameFlags.OfCertainty(alike == 1 && IsAlone(candidate)) : 0);
                    return candidates[candidate].Rated(flags, clean) with
                    {
                        ConfidencePercent = (byte)Math.Round(100 * beliefs[candidate] / alike),
                    };
                }),
        ];
    }
}
