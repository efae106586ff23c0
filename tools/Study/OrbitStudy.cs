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

    // In IL instructions a slot. They reach past both ends of the estimate for a real board, 80,000 to 150,000.
    private static readonly int[] Speeds = [15_000, 25_000, 35_000, 50_000, 80_000, 125_000, 150_000, 250_000];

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
        List<Result> results = campaign.Measure(jobs, (job, _) => Measure(job, campaign.Seed));

        campaign.WriteCsv(
            "orbit.csv",
            $"data_rates,frames_per_slot,board_speed,run,{ScoreColumns.Header},slots_lost,slots_shed",
            results.Select(CsvRow)
        );
        IEnumerable<Chart> charts = results.GroupBy(result => result.Job.Rates).Select(ChartOf);
        Chart.Save(campaign.PathOf("orbit.png"), columns: 2, charts);
    }

    private static Result Measure(Job job, int seed)
    {
        // Every speed meets the same passes, so that a line shows the board's doing and not the traffic's.
        int passSeed = unchecked(seed + job.Run) & int.MaxValue;
        Pass pass = StandardPasses.Orbit(job.Load, job.BothRates, seed: passSeed);
        List<Frame> found = [];
        var board = new BoardModel { InstructionsPerSlot = job.Speed };
        Housekeeping health = PacedReplay.Run(pass.Settings, [pass.Matrix.Reader()], board, found.Add);
        Score score = Score.Of(found, pass.Truth, slack: 1);
        return new Result(job, score, health[Counter.SlotsMissed], health[Counter.SlotsShed]);
    }

    private static string CsvRow(Result result)
    {
        (Job job, Score score, uint slotsLost, uint slotsShed) = result;
        return $"{job.Rates},{job.Load},{job.Speed},{job.Run},{ScoreColumns.Of(score)},{slotsLost},{slotsShed}";
    }

    private static Chart ChartOf(IGrouping<string, Result> rates)
    {
        const string Speed = "Board speed, thousands of IL instructions a slot";
        IEnumerable<Series> lines = rates.GroupBy(result => result.Job.Load).Select(LineOf);
        return new Chart($"In orbit at 550 km: {rates.Key}", Speed, "F1", lines) { IsShare = true };
    }

    private static Series LineOf(IGrouping<double, Result> load) =>
        Series.Of($"{load.Key} a slot", null, load, result => result.Job.Speed / 1000.0, result => result.Score.F1);

    private sealed record Job(bool BothRates, double Load, int Speed, int Run)
    {
        public string Rates => BothRates ? "DR8 and DR9" : "DR8";
    }

    private sealed record Result(Job Job, Score Score, uint SlotsLost, uint SlotsShed);
}
