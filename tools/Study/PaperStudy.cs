using System.Diagnostics;
using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;
using OnboardDecoder.Simulation;
using OnboardDecoder.Solvers;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Study;

/// <summary>One method on one pass.</summary>
/// <param name="Sequences">"random", or "real" for those of DR8 on one grid.</param>
public sealed record PaperResult(
    string Sequences,
    int Fragments,
    int Frames,
    int Run,
    Method Method,
    Score Score,
    double Occupancy,
    double ExtractedFast,
    double ExtractedRobust,
    double Milliseconds
);

/// <summary>The paper's campaign: one grid of 35 OBWs, for 1,000 slots.</summary>
public static class PaperStudy
{
    /// <summary>Which passes the two slow solvers get.</summary>
    public const string Subset =
        "ilp runs on the first run of 500, 1,900 and 3,300 frames, with random sequences. "
        + "cover runs on the first three runs, for 3 s at most, where greedy has fewer than 20,000 candidates.";

    public const string QuickSubset =
        "Quick: 2 runs of 500, 1,250, 2,000 and 2,750 frames, with 10 and 30 fragments. ilp runs once, and cover on each first run.";

    public const string ModelHeader = "configuration,frames,fragments,header,payload,frame";

    private const int Slots = 1000;
    private const int MostCandidatesForCover = 20_000;

    public static int[] Loads => [.. Enumerable.Range(5, 29).Select(hundreds => 100 * hundreds)];

    public static int[] Lengths => [10, 30, 50, 70, 90];

    public static List<PaperResult> Run(Campaign campaign)
    {
        int[] loads = campaign.IsQuick ? [500, 1250, 2000, 2750] : Loads;
        int[] lengths = campaign.IsQuick ? [10, 30] : Lengths;
        (bool Real, int Fragments, int Frames, int Run)[] jobs =
        [
            .. from real in Enumerable.Range(0, 2)
            from fragments in lengths
            where real == 0 || fragments <= DataRate.DR8.MaxFragments()
            from frames in loads
            from run in Enumerable.Range(0, campaign.IsQuick ? 2 : 10)
            select (real == 1, fragments, frames, run),
        ];
        List<PaperResult> results = campaign.Run(jobs, (job, random) =>
        {
            bool ilp =
                !job.Real
                && job.Run == 0
                && (campaign.IsQuick ? job is { Frames: 2000, Fragments: 30 } : job.Frames is 500 or 1900 or 3300);
            DecoderSettings settings = job.Real
                ? SlottedTraffic.OneRealGrid(DataRate.DR8, job.Fragments)
                : SlottedTraffic.RandomTable(random, job.Fragments);
            return Measure(
                SlottedTraffic.Generate(random, settings, Slots, job.Frames),
                job.Real ? "real" : "random",
                job.Run,
                ilp,
                job.Run < (campaign.IsQuick ? 1 : 3)
            );
        });

        campaign.WriteCsv(
            "runs.csv",
            "sequences,fragments,frames,run,method,tp,fp,fn,f1,occupancy,extracted_fast,extracted_robust,milliseconds",
            results.Select(row =>
                $"{row.Sequences},{row.Fragments},{row.Frames},{row.Run},{row.Method.ToString().ToLowerInvariant()},{row.Score.TruePositives},{row.Score.FalsePositives},"
                + $"{row.Score.FalseNegatives},{row.Score.F1:F4},{row.Occupancy:F4},{row.ExtractedFast:F4},{row.ExtractedRobust:F4},{row.Milliseconds:F1}"
            )
        );
        campaign.WriteCsv(
            "model.csv",
            ModelHeader,
            ModelRows(Enum.GetValues<Configuration>(), loads, lengths, Slots, 35)
        );
        PaperFigures.Draw(campaign, results);
        return results;
    }

    public static IEnumerable<string> ModelRows(
        IEnumerable<Configuration> configurations,
        IEnumerable<int> loads,
        IEnumerable<int> lengths,
        int slots,
        int columns
    ) =>
        from configuration in configurations
        from fragments in lengths
        from frames in loads
        let model = ReceptionModel.Evaluate(configuration, frames, fragments, slots, columns)
        select $"{configuration.ToString().ToLowerInvariant()},{frames},{fragments},{model.Header:G4},{model.Payload:G4},{model.Frame:G4}";

    private static IEnumerable<PaperResult> Measure(Pass pass, string sequences, int run, bool ilp, bool cover)
    {
        var extraction = new Extraction(pass);
        PaperResult Time(Method method, Func<List<Frame>> decode)
        {
            pass.Settings.Prune = method == Method.Prune;
            var clock = Stopwatch.StartNew();
            List<Frame> found = decode();
            double milliseconds = clock.Elapsed.TotalMilliseconds;
            return new PaperResult(
                sequences,
                pass.Settings.Fragments,
                pass.Truth.Count,
                run,
                method,
                Score.Of(found, pass.Truth),
                pass.Matrix.Occupancy,
                extraction.Share(Configuration.Fast, found),
                extraction.Share(Configuration.Robust, found),
                milliseconds
            );
        }

        PaperResult greedy = Time(Method.Greedy, () => Replay.Decode(pass.Settings, pass.Matrix));
        yield return greedy;
        yield return Time(Method.Prune, () => Replay.Decode(pass.Settings, pass.Matrix));
        if (ilp)
            yield return Time(Method.Ilp, () => IntegerProgram.Solve(pass.Settings, pass.Matrix));
        if (cover && greedy.Score.TruePositives + greedy.Score.FalsePositives < MostCandidatesForCover)
        {
            yield return Time(
                Method.Cover,
                new CoverSolver(pass.Settings, pass.Matrix) { TimeLimit = TimeSpan.FromSeconds(3) }.Solve
            );
        }
    }
}
