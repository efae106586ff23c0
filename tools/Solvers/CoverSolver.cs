using System.Diagnostics;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Solvers;

/// <summary>
/// The best estimate of what was sent: belief propagation over all the frames that fit the matrix, which must between
/// them explain every busy cell.
/// </summary>
public sealed class CoverSolver(DecoderSettings settings, FlagMatrix matrix)
{
    /// <summary>Cells of all candidates, at 8 bytes each.</summary>
    public const int MaxCandidateCells = 100_000_000;

    private const int MaxSweeps = 400;

    // The beliefs have settled when a sweep changes none of them by this much.
    private const double SettledChange = 1e-3;

    // In the mean of the beliefs, sweep n weighs this many times 1/n. A plain mean has 1; more forgets the start.
    private const double RecencyWeight = 3;

    // Not quite impossible, so that a stray flag cannot force a frame against all other evidence.
    private const double BusyByItself = 1e-6;

    // Where misses are allowed, the detector is assumed to set this share of the free cells.
    private const double FalseFlagRate = 0.01;

    // The allowance for misses must cover the unluckiest frames, so it is taken to be this many times the mean rate.
    private const double AllowanceOverMissRate = 5;

    // These keep the odds finite for a matrix that is empty or full.
    private const double LeastPrior = 1e-9;
    private const double MostPrior = 0.5;

    // F1 gains from any frame whose chance is above half the F1 reached, which is typically 0.9.
    private const double LikelyEnough = 0.45;

    public TimeSpan TimeLimit { get; init; } = TimeSpan.FromSeconds(20);

    public Action<int>? OnSweep { get; init; }

    /// <summary>Whether the last <see cref="Solve"/> was ended by the time limit.</summary>
    public bool RanOutOfTime { get; private set; }

    private bool AllowsMisses => settings.AllowedMisses > 0;

    public List<Frame> Solve()
    {
        if (settings.IsAir || !settings.IsValid())
            throw new ArgumentException("The cover method needs valid settings for slotted frames of one length.");

        var clock = Stopwatch.StartNew();
        RanOutOfTime = false;
        var candidates = new Candidates(settings, matrix, MaxCandidateCells);
        double[] beliefs = Propagate(candidates, clock);
        return Choose(candidates, beliefs);
    }

    /// <summary>For each candidate, the chance that it was sent.</summary>
    private double[] Propagate(Candidates candidates, Stopwatch clock)
    {
        bool IsLate()
        {
            RanOutOfTime = clock.Elapsed >= TimeLimit;
            return RanOutOfTime;
        }

        double prior = Prior(candidates.CellsInMatrix);
        var propagation = new BeliefPropagation(candidates.Cells, candidates.Fragments, EmptyRatios(candidates));
        propagation.Start(prior);

        // Under heavy load the beliefs wander and never settle, and their recent mean is the better estimate.
        double[] mean = new double[candidates.Count];
        for (int sweep = 0; sweep < MaxSweeps; sweep++)
        {
            // The first sweep always runs to its end, so that every candidate has a belief.
            Func<bool> mustStop = sweep == 0 ? () => false : IsLate;
            if (mustStop())
                break;

            OnSweep?.Invoke(sweep);
            double largestChange = propagation.Sweep(prior, mustStop);
            if (largestChange < SettledChange)
                return propagation.Beliefs;

            double weight = Math.Min(1, RecencyWeight / (sweep + 1));
            for (int candidate = 0; candidate < mean.Length; candidate++)
                mean[candidate] += weight * (propagation.Beliefs[candidate] - mean[candidate]);
        }

        return mean;
    }

    /// <summary>The chance that any one frame was sent, at the load that would give the matrix its occupancy.</summary>
    private double Prior(int cellsInMatrix)
    {
        // Fragments fall on cells as a Poisson process, which leaves a share of e^-n free at n fragments a cell.
        double fragmentsPerCell = -Math.Log(1 - matrix.Occupancy);
        double framesSent = fragmentsPerCell * cellsInMatrix / settings.Fragments;
        double startSlots = Math.Max(1, matrix.Slots - settings.Fragments + 1);
        double possibleFrames = startSlots * settings.Sequences * settings.Grids;
        return Math.Clamp(framesSent / possibleFrames, LeastPrior, MostPrior);
    }

    /// <summary>For each cell: how likely its flag is with no frame on it, relative to with one.</summary>
    private double[] EmptyRatios(Candidates candidates)
    {
        double[] ratios = new double[candidates.CellsInMatrix];
        if (!AllowsMisses)
        {
            // Candidates then lie on busy cells alone.
            Array.Fill(ratios, BusyByItself);
            return ratios;
        }

        double missRate = settings.MissPercent / (100 * AllowanceOverMissRate);
        double ifBusy = FalseFlagRate / (1 - missRate);
        double ifFree = (1 - FalseFlagRate) / missRate;
        for (int cell = 0; cell < ratios.Length; cell++)
            ratios[cell] = candidates.IsBusy(cell) ? ifBusy : ifFree;
        return ratios;
    }

    /// <summary>The candidates that are likely or indispensable, each with its rating.</summary>
    private List<Frame> Choose(Candidates candidates, double[] beliefs)
    {
        IEnumerable<int> all = Enumerable.Range(0, candidates.Count);
        int[] candidatesOnCell = candidates.CountOnEachCell(all);

        // With a faultless detector, a busy cell that only one candidate explains proves that candidate.
        bool IsIndispensable(int candidate) =>
            !AllowsMisses && candidates.CellsOf(candidate).Any(cell => candidatesOnCell[cell] == 1);

        int[] chosen = [.. all.Where(candidate => beliefs[candidate] >= LikelyEnough || IsIndispensable(candidate))];
        int[] chosenOnCell = candidates.CountOnEachCell(chosen);

        List<Frame> frames = [];
        foreach (int candidate in chosen)
        {
            int lookalikes = candidates.Lookalikes(candidate);
            int clean = candidates.CellsOf(candidate).Count(cell => chosenOnCell[cell] == 1 && candidates.IsBusy(cell));
            int flags = FrameFlags.OfClean(clean, settings.Fragments, settings.CodeRateThirds);
            if (!AllowsMisses)
                flags |= FrameFlags.OfCertainty(lookalikes == 1 && IsIndispensable(candidate));

            byte confidence = (byte)Math.Round(100 * beliefs[candidate] / lookalikes);
            Frame rated = candidates[candidate].Rated(flags, clean);
            frames.Add(rated with { ConfidencePercent = confidence });
        }

        return frames;
    }
}
