using OnboardDecoder.Firmware;
using OnboardDecoder.Plots;
using OnboardDecoder.Recordings;
using OnboardDecoder.Simulation;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Study;

/// <summary>Where detection in real air breaks down. Each sweep makes one condition worse, from one frame a slot in a DR8 channel.</summary>
public static class AirStudy
{
    private const int Slots = 300;
    private const string Load = "Frames per slot, for each 280 columns";

    private static readonly double[] Loads = [0.25, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4];

    private static readonly Sweep[] Sweeps =
    [
        new(
            "load",
            Load,
            Loads,
            [DataRate.DR8, DataRate.DR9, DataRate.DR10, DataRate.DR11, DataRate.DR5, DataRate.DR6],
            (start, x) => start.WithLoad(x)
        ),
        new("no headers", Load, Loads, null, (start, x) =>
            start.WithLoad(x) with
            {
                Detector = new ModelDetector { OmitsHeaders = true },
            }
        ),
        new("half the frames known", Load, Loads, null, (start, x) => start.WithLoad(x) with { KnownShare = 0.5 }),
        new("misses", "Share of busy cells missed", [0, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3], null, (start, x) =>
            start with
            {
                Detector = new ModelDetector { MissRate = x },
            }
        ),
        new(
            "misses, with --misses 0.4",
            "Share of busy cells missed",
            [0, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3],
            null,
            (start, x) =>
                start with
                {
                    Detector = new ModelDetector { MissRate = x },
                    MissPercent = 40,
                }
        ),
        new("false flags", "Share of free cells set", [0, 0.01, 0.05, 0.1, 0.15, 0.2, 0.3], null, (start, x) =>
            start with
            {
                Detector = new ModelDetector { FalseRate = x },
            }
        ),
        new("Doppler of 20 kHz", "Fastest drift, Hz/s", [0, 100, 200, 300, 450, 600], null, (start, x) =>
            start with
            {
                Traffic = start.Traffic with { MaxOffsetHertz = 20_000, MaxDrift = (int)x },
            }
        ),
        new("stuck columns", "Columns", [0, 5, 20, 40, 80, 120], null, (start, x) =>
            start with
            {
                Detector = new ModelDetector { StuckColumns = (int)x },
            }
        ),
        new("a steady interferer", "Its width in columns", [0, 5, 20, 40, 80, 120], null, (start, x) =>
            start with
            {
                Detector = new ModelDetector { InterfererColumns = (int)x },
            }
        ),
    ];

    public static void Run(Campaign campaign)
    {
        (Sweep Sweep, DataRate Rate, double X, int Run)[] jobs =
        [
            .. from sweep in Sweeps
            from rate in campaign.IsQuick ? [DataRate.DR8] : sweep.Rates ?? [DataRate.DR8, DataRate.DR9]
            from x in campaign.IsQuick ? [sweep.Values[1], sweep.Values[^2]] : sweep.Values
            from run in Enumerable.Range(0, campaign.IsQuick ? 1 : 5)
            select (sweep, rate, x, run),
        ];
        List<Result> results = campaign.Run(jobs, (job, random) =>
        {
            Conditions conditions = job.Sweep.Apply(
                new Conditions(new AirTraffic(job.Rate, Slots, Slots), new ModelDetector()),
                job.X
            );
            Pass pass = conditions.Detector.Observe(conditions.Traffic, random);
            pass.Settings.MissPercent = conditions.MissPercent ?? pass.Settings.MissPercent;
            ILookup<bool, Frame> known = pass.Truth.ToLookup(_ => random.NextDouble() < conditions.KnownShare);
            Score score = Score.Of(Replay.Decode(pass.Settings, pass.Matrix, known[true]), known[false], slack: 1);
            return new[] { new Result(job.Sweep, job.Rate, job.X, job.Run, pass.Matrix.Occupancy, score) };
        });

        campaign.WriteCsv(
            "air.csv",
            "sweep,data_rate,value,run,occupancy,tp,fp,fn,f1,lengths_within_2",
            results.Select(row =>
                $"\"{row.Sweep.Name}\",{row.Rate},{row.X},{row.Run},{row.Occupancy:F4},{row.Score.TruePositives},{row.Score.FalsePositives},"
                + $"{row.Score.FalseNegatives},{row.Score.F1:F4},{row.Score.CloseLengthShare:F4}"
            )
        );
        Chart.Save(
            campaign.PathOf("air.png"),
            3,
            results
                .GroupBy(row => row.Sweep)
                .Select(sweep => new Chart(
                    $"Real air: {sweep.Key.Name}",
                    sweep.Key.Axis,
                    "F1",
                    sweep
                        .GroupBy(row => row.Rate)
                        .Select(rate => Series.Of(rate.Key.ToString(), null, rate, row => row.X, row => row.Score.F1))
                )
                {
                    IsShare = true,
                })
        );
    }

    private sealed record Conditions(
        AirTraffic Traffic,
        ModelDetector Detector,
        double KnownShare = 0,
        int? MissPercent = null
    )
    {
        public Conditions WithLoad(double load) =>
            this with
            {
                Traffic = Traffic with { Frames = (int)(load * Slots * Traffic.Rate.Columns() / 280) },
            };
    }

    private sealed record Sweep(
        string Name,
        string Axis,
        double[] Values,
        DataRate[]? Rates,
        Func<Conditions, double, Conditions> Apply
    );

    private sealed record Result(Sweep Sweep, DataRate Rate, double X, int Run, double Occupancy, Score Score);
}
