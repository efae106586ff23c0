using OnboardDecoder.Firmware;
using OnboardDecoder.Pipelines;
using OnboardDecoder.Profiling;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;
using OnboardDecoder.Simulation;

namespace OnboardDecoder.Study;

/// <summary>What a board's reports are worth: the payloads that they give, and the time, beside a search.</summary>
internal static class ReportStudy
{
    private const int Slots = 200;
    private const int QuickSlots = 50;
    private const double SnrDb = 12;
    private const double AltitudeKm = 550;

    // The estimate for a real board, in IL instructions a slot.
    private const int BoardSpeed = 125_000;

    private static readonly double[] FramesPerSlot = [0.5, 2, 4];
    private static readonly bool[] HeaderStates = [false, true];

    private static readonly Receiver[] Receivers =
    [
        new("headers only", Reception.Headers, UsesReports: false),
        new("reports without cancellation", Reception.Headerless, UsesReports: true),
        new("reports", Reception.Cancellation, UsesReports: true),
        new("full search", Reception.Cancellation, UsesReports: false),
    ];

    /// <summary>The jobs run one after another, since the CPU time that is measured is the whole process's.</summary>
    public static void Run(Campaign campaign)
    {
        // The first receiver to run would also pay for compiling the code.
        Measure(new Job(FramesPerSlot[0], IsJammed: true, QuickSlots), campaign.Seed);

        Job[] jobs =
        [
            .. from load in campaign.IsQuick ? FramesPerSlot[..1] : FramesPerSlot
            from isJammed in HeaderStates
            select new Job(load, isJammed, campaign.IsQuick ? QuickSlots : Slots),
        ];
        List<string> rows = [];
        foreach ((int done, Job job) in jobs.Index())
        {
            rows.AddRange(Measure(job, campaign.Seed));
            campaign.OnProgress(done + 1, jobs.Length);
        }

        campaign.WriteCsv(
            "reports.csv",
            "frames_per_slot,headers,sent,reports,true_reports,receiver,recovered,wrong,cpu_seconds",
            rows
        );
    }

    private static List<string> Measure(Job job, int seed)
    {
        // Jammed or not, the traffic of one load is the same.
        var random = new Random(seed);
        var traffic = new AirTraffic(DataRate.DR8, job.Slots, (int)(job.Load * job.Slots))
        {
            Orbit = new Orbit(AltitudeKm, Orbit.CarrierOf(DataRate.DR8), Orbit.UsualMinElevationDegrees),
            MixesBothRates = true,
        };
        List<Transmission> sent = traffic.Draw(random);
        var placement = new ChannelPlacement(traffic.Rate, traffic.Guard);
        var recording = new HeldRecording(
            new IqSynthesiser(traffic, sent, placement.WorkingRate, SnrDb, random)
            {
                HasRealHops = true,
                JamsHeaders = job.IsJammed,
            }
        );

        List<Frame> reported = ReportsOfABoard(recording, placement, traffic.Settings());
        Report[] reports = [.. reported.Order().Select(frame => new Report(frame, Shift: default))];
        int trueReports = Score.Of(reported, sent.Select(frame => frame.Truth), slack: 1).TruePositives;
        string scene = $"{job.Load},{(job.IsJammed ? "jammed" : "intact")},{sent.Count},{reports.Length},{trueReports}";

        DecoderSettings settings = Recovery.Settings(placement, traffic.DriftToSearch);
        settings.HearsBothRates = true;
        string RowOf(Receiver receiver)
        {
            TimeSpan before = Environment.CpuUsage.TotalTime;
            List<string> found = [];
            var recovery = new Recovery(recording.FromTheStart(), placement, settings)
            {
                Reception = receiver.Reception,
                Reports = receiver.UsesReports ? reports : null,
            };
            recovery.Run(frame => found.Add(Convert.ToHexString(frame.Payload)));
            TimeSpan taken = Environment.CpuUsage.TotalTime - before;

            int right = found.Intersect(sent.Select(frame => Convert.ToHexString(frame.Payload))).Count();
            return $"{scene},{receiver.Name},{right},{found.Count - right},{taken.TotalSeconds:F2}";
        }

        return [.. Receivers.Select(RowOf)];
    }

    private static List<Frame> ReportsOfABoard(
        HeldRecording recording,
        ChannelPlacement placement,
        DecoderSettings settings
    )
    {
        var flags = new FlagDetector(new Baseband(recording.FromTheStart(), placement, FlagsPipeline.RememberedSlots));
        List<Frame> reported = [];
        var board = new BoardModel { InstructionsPerSlot = BoardSpeed };
        PacedReplay.Run(settings, [FlagMatrix.Load(flags).Reader()], board, reported.Add);
        return reported;
    }

    private sealed record Job(double Load, bool IsJammed, int Slots);

    private sealed record Receiver(string Name, Reception Reception, bool UsesReports);
}
