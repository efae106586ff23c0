using OnboardDecoder.Ground;
using OnboardDecoder.Hal;
using OnboardDecoder.Plots;
using OnboardDecoder.Profiling;
using OnboardDecoder.Recordings;
using OnboardDecoder.Simulation;

namespace OnboardDecoder.Study;

/// <summary>What a board of each speed finds in orbit, as it sheds work to keep up.</summary>
public static class OrbitStudy
{
    private const int Runs = 5;

    private static readonly bool[] RateMixes = [false, true];
    private static readonly double[] FramesPerSlot = [0.5, 1, 2, 3, 4];
    private static readonly int[] Speeds = [15_000, 25_000, 35_000, 50_000, 70_000, 100_000, 150_000, 250_000];

    public static void Run(Campaign campaign)
    {
        Job[] jobs =
        [
            .. from bothRates in RateMixes
            from load in campaign.IsQuick ? [2] : FramesPerSlot
            from speed in campaign.IsQuick ? [25_000, 100_000] : Speeds
            from run in Enumerable.Range(0, campaign.IsQuick ? 1 : Runs)
            select new Job(bothRates, load, speed, run),
        ];
        List<Result> results = campaign.Run(jobs, (job, _) => new[] { Measure(job, campaign.Seed) });

        campaign.WriteCsv(
            "orbit.csv",
            "data_rates,frames_per_slot,board_speed,run,tp,fp,fn,f1,slots_lost,slots_shed",
            results.Select(CsvRow)
        );
        Chart.Save(campaign.PathOf("orbit.png"), 2, results.GroupBy(result => result.Job.Rates).Select(ChartOf));
    }

    private static Result Measure(Job job, int seed)
    {
        // Every speed meets the same passes, so that a line shows the board's doing and not the traffic's.
        Pass pass = StandardPasses.Orbit(job.Load, job.BothRates, seed: unchecked(seed + job.Run) & int.MaxValue);
        List<Frame> found = [];
        var board = new BoardModel { InstructionsPerSlot = job.Speed };
        Housekeeping health = PacedReplay.Run(pass.Settings, [pass.Matrix.Reader()], board, found.Add);
        return new Result(
            job,
            Score.Of(found, pass.Truth, slack: 1),
            health[Counter.SlotsMissed],
            health[Counter.SlotsShed]
        );
    }

    private static string CsvRow(Result result)
    {
        (Job job, Score score, uint slotsLost, uint slotsShed) = result;
        return $"{job.Rates},{job.Load},{job.Speed},{job.Run},"
            + $"{score.TruePositives},{score.FalsePositives},{score.FalseNegatives},{score.F1:F4},{slotsLost},{slotsShed}";
    }

    private static Chart ChartOf(IGrouping<string, Result> rates)
    {
        IEnumerable<Series> lines = rates
            .GroupBy(result => result.Job.Load)
            .Select(load =>
                Series.Of(
                    $"{load.Key} a slot",
                    null,
                    load,
                    result => result.Job.Speed / 1000.0,
                    result => result.Score.F1
                )
            );
        return new Chart(
            $"In orbit at 550 km: {rates.Key}",
            "Board speed, thousands of IL instructions a slot",
            "F1",
            lines
        )
        {
            IsShare = true,
        };
    }

    private sealed record Job(bool BothRates, double Load, int Speed, int Run)
    {
        public string Rates => BothRates ? "DR8 and DR9" : "DR8";
    }

    private sealed record Result(Job Job, Score Score, uint SlotsLost, uint SlotsShed);
}
