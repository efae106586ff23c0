using OnboardDecoder.Firmware;
using OnboardDecoder.Plots;
using OnboardDecoder.Recordings;
using OnboardDecoder.Simulation;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Study;

/// <summary>
/// Where detection in real air breaks down. Each sweep makes one condition worse, from one frame a slot in a DR8
/// channel.
/// </summary>
public static class AirStudy
{
    /// <summary>Doppler's greatest shift in low orbit.</summary>
    internal const int DopplerHertz = 20_000;

    private const int Slots = 300;
    private const int Runs = 5;

    private const string LoadAxis = "Frames per slot, for each 280 columns";
    private const string MissAxis = "Share of busy cells missed";

    private static readonly double[] Loads = [0.25, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4];
    private static readonly double[] MissRates = [0, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3];
    private static readonly double[] FalseRates = [0, 0.01, 0.05, 0.1, 0.15, 0.2, 0.3];
    private static readonly double[] Drifts = [0, 100, 200, 300, 450, 600];
    private static readonly double[] ColumnCounts = [0, 5, 20, 40, 80, 120];

    private static readonly Sweep[] Sweeps =
    [
        new("load", LoadAxis, Loads, WithLoad)
        {
            Rates = [DataRate.DR8, DataRate.DR9, DataRate.DR10, DataRate.DR11, DataRate.DR5, DataRate.DR6],
        },
        new("no headers", LoadAxis, Loads, WithLoadAndNoHeaders),
        new("half the frames known", LoadAxis, Loads, WithLoadHalfKnown),
        new("misses", MissAxis, MissRates, WithMisses),
        new("misses, with --misses 0.4", MissAxis, MissRates, WithMissesAllowedFor),
        new("false flags", "Share of free cells set", FalseRates, WithFalseFlags),
        new("Doppler of 20 kHz", "Fastest drift, Hz/s", Drifts, WithDoppler),
        new("stuck columns", "Columns", ColumnCounts, WithStuckColumns),
        new("a steady interferer", "Its width in columns", ColumnCounts, WithInterferer),
    ];

    public static void Run(Campaign campaign)
    {
        Job[] jobs =
        [
            .. from sweep in Sweeps
            from rate in campaign.IsQuick ? [DataRate.DR8] : sweep.Rates
            from value in campaign.IsQuick ? [sweep.Values[1], sweep.Values[^2]] : sweep.Values
            from run in Enumerable.Range(0, campaign.IsQuick ? 1 : Runs)
            select new Job(sweep, rate, value, run),
        ];
        List<Result> results = campaign.Measure(jobs, Measure);

        const string Header = $"sweep,data_rate,value,run,occupancy,{ScoreColumns.Header},lengths_within_2";
        campaign.WriteCsv("air.csv", Header, results.Select(CsvRow));
        IEnumerable<Chart> charts = results.GroupBy(result => result.Job.Sweep).Select(ChartOf);
        Chart.Save(campaign.PathOf("air.png"), columns: 3, charts);
    }

    private static Result Measure(Job job, Random random)
    {
        var usual = new Conditions(new AirTraffic(job.Rate, Slots, Slots), new ModelDetector());
        Conditions conditions = job.Sweep.Apply(usual, job.Value);
        Pass pass = conditions.Detector.Observe(conditions.Traffic, random);
        if (conditions.MissPercent is int missPercent)
            pass.Settings.MissPercent = missPercent;

        // The firmware is told of the known frames, and is scored on the rest.
        ILookup<bool, Frame> byKnown = pass.Truth.ToLookup(_ => random.NextDouble() < conditions.KnownShare);
        List<Frame> found = Replay.Decode(pass.Settings, pass.Matrix, known: byKnown[true]);
        return new Result(job, pass.Matrix.Occupancy, Score.Of(found, byKnown[false], slack: 1));
    }

    private static string CsvRow(Result result)
    {
        (Job job, double occupancy, Score score) = result;
        return $"\"{job.Sweep.Name}\",{job.Rate},{job.Value},{job.Run},{occupancy:F4},"
            + $"{ScoreColumns.Of(score)},{score.CloseLengthShare:F4}";
    }

    private static Chart ChartOf(IGrouping<Sweep, Result> sweep)
    {
        IEnumerable<Series> lines = sweep.GroupBy(result => result.Job.Rate).Select(LineOf);
        return new Chart($"Real air: {sweep.Key.Name}", sweep.Key.Axis, "F1", lines) { IsShare = true };
    }

    private static Series LineOf(IGrouping<DataRate, Result> rate) =>
        Series.Of(rate.Key.ToString(), null, rate, result => result.Job.Value, result => result.Score.F1);

    /// <summary>A wider channel gets more frames in proportion, so that a load fills every channel alike.</summary>
    private static Conditions WithLoad(Conditions usual, double load)
    {
        int frames = (int)(load * Slots * usual.Traffic.Rate.Columns() / DataRate.DR8.Columns());
        return usual with { Traffic = usual.Traffic with { Frames = frames } };
    }

    private static Conditions WithLoadAndNoHeaders(Conditions usual, double load) =>
        WithLoad(usual, load).SeenBy(new ModelDetector { OmitsHeaders = true });

    private static Conditions WithLoadHalfKnown(Conditions usual, double load) =>
        WithLoad(usual, load) with
        {
            KnownShare = 0.5,
        };

    private static Conditions WithMisses(Conditions usual, double share) =>
        usual.SeenBy(new ModelDetector { MissRate = share });

    private static Conditions WithMissesAllowedFor(Conditions usual, double share) =>
        WithMisses(usual, share) with
        {
            MissPercent = 40,
        };

    private static Conditions WithFalseFlags(Conditions usual, double share) =>
        usual.SeenBy(new ModelDetector { FalseRate = share });

    private static Conditions WithDoppler(Conditions usual, double drift) =>
        usual with
        {
            Traffic = usual.Traffic with { MaxOffsetHertz = DopplerHertz, MaxDrift = (int)drift },
        };

    private static Conditions WithStuckColumns(Conditions usual, double columns) =>
        usual.SeenBy(new ModelDetector { StuckColumns = (int)columns });

    private static Conditions WithInterferer(Conditions usual, double columns) =>
        usual.SeenBy(new ModelDetector { InterfererColumns = (int)columns });

    /// <param name="KnownShare">The share of the frames whose headers the gateway decoded.</param>
    /// <param name="MissPercent">The decoder's tolerance, or null for its usual one.</param>
    private sealed record Conditions(
        AirTraffic Traffic,
        ModelDetector Detector,
        double KnownShare = 0,
        int? MissPercent = null
    )
    {
        public Conditions SeenBy(ModelDetector detector) => this with { Detector = detector };
    }

    /// <param name="Apply">Changes the usual conditions to those at one of the values.</param>
    private sealed record Sweep(string Name, string Axis, double[] Values, Func<Conditions, double, Conditions> Apply)
    {
        public DataRate[] Rates { get; init; } = [DataRate.DR8, DataRate.DR9];
    }

    private sealed record Job(Sweep Sweep, DataRate Rate, double Value, int Run);

    private sealed record Result(Job Job, double Occupancy, Score Score);
}
