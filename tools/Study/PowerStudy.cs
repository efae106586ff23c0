using OnboardDecoder.Firmware;
using OnboardDecoder.Plots;
using OnboardDecoder.Profiling;
using OnboardDecoder.Simulation;

namespace OnboardDecoder.Study;

/// <summary>The current that an ESP32 is estimated to draw in orbit at each load, with and without sleep.</summary>
internal static class PowerStudy
{
    private const int Runs = 3;

    // The ESP32 Series Datasheet's table "Power Consumption by Power Modes" gives 30 to 68 mA at 240 MHz with the radio
    // off. The two ends are taken for waiting and for working.
    private const double WorkingMilliamperes = 68;
    private const double WaitingMilliamperes = 30;
    private const double LightSleepMilliamperes = 0.8;

    private static readonly double[] FramesPerSlot = [0, 0.1, 0.25, 0.5, 1, 2, 3, 4];
    private static readonly int[] SleepSlots = [0, 1, 3, LowPower.MostSlots];

    public static void Run(Campaign campaign)
    {
        Job[] jobs =
        [
            .. from sleepSlots in campaign.IsQuick ? [0, LowPower.MostSlots] : SleepSlots
            from load in campaign.IsQuick ? [0, 1] : FramesPerSlot
            from run in Enumerable.Range(0, campaign.IsQuick ? 1 : Runs)
            select new Job(sleepSlots, load, run),
        ];
        List<Result> results = campaign.Measure(jobs, (job, _) => Measure(job, campaign.Seed));

        campaign.WriteCsv(
            "power.csv",
            "sleep_slots,frames_per_slot,run,busy_share,awake_share,estimated_ma,detections,slots_lost,slots_shed",
            results.Select(CsvRow)
        );
        var chart = new Chart(
            "Estimated current of the ESP32 in orbit: DR8 and DR9",
            "Frames that start in a slot",
            "Estimated mean current, mA",
            results.GroupBy(result => result.Job.SleepSlots).Select(LineOf)
        );
        Chart.Save(campaign.PathOf("power.png"), columns: 1, chart);
    }

    private static Result Measure(Job job, int seed)
    {
        // Every latency meets the same passes, so that a line shows the board's doing and not the traffic's.
        int passSeed = unchecked(seed + job.Run) & int.MaxValue;
        Pass pass = StandardPasses.Orbit(job.Load, bothRates: true, seed: passSeed);
        var board = new BoardModel { InstructionsPerSlot = BoardModel.EstimatedSpeed, SleepSlots = job.SleepSlots };
        return new Result(job, CostMeter.MeasureOn(board, pass.Settings, [pass.Matrix.Reader()]));
    }

    private static double Milliamperes(Cost cost)
    {
        double working = cost.BusyShare * WorkingMilliamperes;
        double waiting = (cost.AwakeShare - cost.BusyShare) * WaitingMilliamperes;
        double asleep = (1 - cost.AwakeShare) * LightSleepMilliamperes;
        return working + waiting + asleep;
    }

    private static string CsvRow(Result result)
    {
        (Job job, Cost cost) = result;
        return $"{job.SleepSlots},{job.Load},{job.Run},{cost.BusyShare},{cost.AwakeShare},{Milliamperes(cost):F1},"
            + $"{cost.Detections},{cost.SlotsLost},{cost.SlotsShed}";
    }

    private static Series LineOf(IGrouping<int, Result> sleep)
    {
        string name = sleep.Key == 0 ? "never asleep" : $"--sleep-slots {sleep.Key}";
        return Series.Of(name, null, sleep, result => result.Job.Load, result => Milliamperes(result.Cost));
    }

    private sealed record Job(int SleepSlots, double Load, int Run);

    private sealed record Result(Job Job, Cost Cost);
}
