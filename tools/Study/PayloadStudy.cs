using OnboardDecoder.Firmware;
using OnboardDecoder.Plots;
using OnboardDecoder.Signals;
using OnboardDecoder.Simulation;

namespace OnboardDecoder.Study;

/// <summary>
/// The share of payloads that recover gets from synthetic IQ, beside the share that had a clean header, and how often
/// garbage passes.
/// </summary>
public static class PayloadStudy
{
    private const int Slots = 200;
    private const int Runs = 3;

    // Strong enough that collisions, and not noise, decide what is lost.
    private const double UsualSnrDb = 12;

    // The receiver searches for at least the drift of low orbit, in Hz/s, whatever the traffic has.
    private const int UsualMaxDrift = 300;

    private static readonly Sweep[] Sweeps =
    [
        new("signal to noise", "dB in 488 Hz, the same for all frames", [-2, 0, 1, 2, 3, 4, 6, 10, 20], WithNoise),
        new("load", "Frames per slot", [0.25, 0.5, 1, 1.5, 2, 3], WithLoad),
        new("Doppler of 20 kHz", "Fastest drift, Hz/s", [0, 150, 300, 600], WithDoppler),
    ];

    public static void Run(Campaign campaign)
    {
        DataRate[] rates = campaign.IsQuick ? [DataRate.DR8] : [DataRate.DR8, DataRate.DR9];
        DecodableStudy.Run(campaign, rates, UsualSnrDb);

        Job[] jobs =
        [
            .. from sweep in Sweeps
            from rate in rates
            from value in campaign.IsQuick ? sweep.Values[..2] : sweep.Values
            from run in Enumerable.Range(0, campaign.IsQuick ? 1 : Runs)
            select new Job(sweep, rate, value, run),
        ];
        List<Result> results = campaign.Measure(jobs, (job, random) => Measure(job, campaign.IsQuick, random));

        campaign.WriteCsv(
            "payloads.csv",
            "sweep,data_rate,value,run,sent,recovered,wrong,under_another_sequence,clean_header,decoder_tries",
            results.Select(CsvRow)
        );
        IEnumerable<Chart> charts = results.GroupBy(result => result.Job.Sweep).Select(ChartOf);
        Chart.Save(campaign.PathOf("payloads.png"), columns: 3, charts);

        FalseAcceptStudy.Run(campaign, rates);
    }

    /// <summary>Frames with a header replica that no other hop comes within a column of, at any time.</summary>
    public static int WithCleanHeader(List<Transmission> sent) => sent.Count - HeaderCollisions.Headerless(sent).Count;

    private static Result Measure(Job job, bool isQuick, Random random)
    {
        (AirTraffic traffic, double snrDb) = job.Sweep.Apply(new AirTraffic(job.Rate, Slots, Slots / 2), job.Value);

        // A quick run is a quarter as long, at half the load.
        if (isQuick)
            traffic = traffic with { Slots = Slots / 4, Frames = traffic.Frames / 8 };
        List<Transmission> sent = traffic.Draw(random);

        var placement = new ChannelPlacement(job.Rate, Math.Max(ChannelPlacement.DopplerGuard, traffic.Guard));
        var recording = new IqSynthesiser(traffic, sent, placement.WorkingRate, snrDb, random);
        DecoderSettings settings = Recovery.Settings(placement, Math.Max(UsualMaxDrift, traffic.MaxDrift));
        var recovery = new Recovery(recording, placement, settings);
        List<RecoveredFrame> found = [];
        recovery.Run(found.Add);

        int right = sent.Count(original => found.Any(frame => HasPayloadOf(frame, original)));
        int wrong = found.Count - right;
        int misnamed = found.Count(frame => sent.Any(original => IsMisnamed(frame, original)));
        return new Result(job, sent.Count, right, wrong, misnamed, WithCleanHeader(sent), recovery.Decoder.Tries);
    }

    private static bool HasPayloadOf(RecoveredFrame frame, Transmission original) =>
        frame.Payload.SequenceEqual(original.Payload);

    private static bool IsMisnamed(RecoveredFrame frame, Transmission original) =>
        HasPayloadOf(frame, original) && frame.Place.Sequence != original.Sequence;

    private static string CsvRow(Result result) =>
        $"{result.Job.Sweep.Name},{result.Job.Rate},{result.Job.Value},{result.Job.Run},"
        + $"{result.Sent},{result.Right},{result.Wrong},{result.Misnamed},{result.CleanHeader},{result.Tries}";

    private static Chart ChartOf(IGrouping<Sweep, Result> sweep)
    {
        List<Series> lines = [];
        foreach (IGrouping<DataRate, Result> rate in sweep.GroupBy(result => result.Job.Rate))
        {
            lines.Add(ShareOfSent(rate, "recovered", result => result.Right));
            lines.Add(ShareOfSent(rate, "had a clean header", result => result.CleanHeader));
        }

        string title = $"Payloads against {sweep.Key.Name}";
        return new Chart(title, sweep.Key.Axis, "Share of the frames sent", lines) { IsShare = true };
    }

    private static Series ShareOfSent(IGrouping<DataRate, Result> rate, string name, Func<Result, double> frames) =>
        Series.Of(rate.Key.ToString(), name, rate, result => result.Job.Value, result => frames(result) / result.Sent);

    /// <summary>The load is light and all frames are equally strong, so that noise alone decides.</summary>
    private static Conditions WithNoise(AirTraffic usual, double snrDb) =>
        new(usual with { PowerSpreadDb = 0, Frames = Slots / 5 }, snrDb);

    private static Conditions WithLoad(AirTraffic usual, double framesPerSlot) =>
        new(usual with { Frames = (int)(framesPerSlot * Slots) }, UsualSnrDb);

    private static Conditions WithDoppler(AirTraffic usual, double drift) =>
        new(usual with { MaxOffsetHertz = AirStudy.DopplerHertz, MaxDrift = (int)drift }, UsualSnrDb);

    private sealed record Conditions(AirTraffic Traffic, double SnrDb);

    private sealed record Sweep(string Name, string Axis, double[] Values, Func<AirTraffic, double, Conditions> Apply);

    private sealed record Job(Sweep Sweep, DataRate Rate, double Value, int Run);

    /// <param name="Misnamed">Right payloads that were found under another sequence than their own.</param>
    private sealed record Result(Job Job, int Sent, int Right, int Wrong, int Misnamed, int CleanHeader, long Tries);
}
