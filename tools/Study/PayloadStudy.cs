using OnboardDecoder.Firmware;
using OnboardDecoder.Plots;
using OnboardDecoder.Signals;
using OnboardDecoder.Simulation;

namespace OnboardDecoder.Study;

/// <summary>
/// The share of payloads that an ordinary receiver gets from synthetic IQ, beside what the detector adds and then what
/// cancellation adds, and how often garbage passes.
/// </summary>
public static class PayloadStudy
{
    private const int Slots = 200;
    private const int Runs = 2;

    // Strong enough that collisions, and not noise, decide what is lost.
    private const double UsualSnrDb = 12;

    // The receiver searches for at least the drift of low orbit, in Hz/s, whatever the traffic has.
    private const int UsualMaxDrift = 300;

    private const double AltitudeKm = 550;

    private static readonly Sweep[] Sweeps =
    [
        new("load in orbit", "Frames per slot", [1, 2, 4, 8, 12, 16, 20, 24, 28], InOrbit) { MixesBothRates = true },
        new("load", "Frames per slot", [0.5, 1, 2, 3, 5], WithLoad),
        new("signal to noise", "dB in 488 Hz, the same for all frames", [-2, -1, 0, 1, 2, 3, 4, 6, 20], WithNoise),
        new("Doppler of 20 kHz", "Fastest drift, Hz/s", [0, 300, 600], WithDoppler),
    ];

    public static void Run(Campaign campaign)
    {
        DataRate[] rates = campaign.IsQuick ? [DataRate.DR8] : [DataRate.DR8, DataRate.DR9];
        DecodableStudy.Run(campaign, rates, UsualSnrDb);

        Job[] jobs =
        [
            .. from sweep in Sweeps
            from rate in sweep.MixesBothRates ? rates[..1] : rates
            from value in campaign.IsQuick ? sweep.Values[..2] : sweep.Values
            from run in Enumerable.Range(0, campaign.IsQuick || sweep.MixesBothRates ? 1 : Runs)
            select new Job(sweep, rate, value, run),
        ];
        List<Result> results = campaign.Measure(jobs, (job, random) => Measure(job, campaign.IsQuick, random));

        campaign.WriteCsv(
            "payloads.csv",
            "sweep,data_rate,value,run,sent,recovered,wrong,under_another_sequence,clean_header,decoder_tries,"
                + "headers_only,without_cancellation,recovered_without_header",
            results.Select(CsvRow)
        );
        IEnumerable<Chart> charts = results.GroupBy(result => result.Job.Sweep).Select(ChartOf);
        Chart.Save(campaign.PathOf("payloads.png"), columns: 2, charts);

        FalseAcceptStudy.Run(campaign);
        NearMissStudy.Run(campaign);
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
        var recording = new HeldRecording(
            new IqSynthesiser(traffic, sent, placement.WorkingRate, snrDb, random) { HasRealHops = true }
        );
        int maxDrift = Math.Max(UsualMaxDrift, traffic.DriftToSearch);
        DecoderSettings settings = Recovery.Settings(placement, maxDrift);
        settings.HearsBothRates = traffic.MixesBothRates;

        Outcome Receive(Reception reception) =>
            Score(new Recovery(recording.FromTheStart(), placement, settings) { Reception = reception }, sent);

        return new Result(
            job,
            sent.Count,
            WithCleanHeader(sent),
            Receive(Reception.Headers),
            Receive(Reception.Headerless),
            Receive(Reception.Cancellation)
        );
    }

    private static Outcome Score(Recovery recovery, List<Transmission> sent)
    {
        List<RecoveredFrame> found = [];
        recovery.Run(found.Add);

        Dictionary<string, int> sequenceOf = sent.ToDictionary(
            frame => Convert.ToHexString(frame.Payload),
            frame => frame.Sequence
        );
        int? SentSequence(RecoveredFrame frame) =>
            sequenceOf.TryGetValue(Convert.ToHexString(frame.Payload), out int sequence) ? sequence : null;

        // A payload that is given twice counts as wrong the second time.
        RecoveredFrame[] right =
        [
            .. found
                .Where(frame => SentSequence(frame) != null)
                .DistinctBy(frame => Convert.ToHexString(frame.Payload)),
        ];
        int misnamed = right.Count(frame => SentSequence(frame) != frame.Place.Sequence);
        int withoutHeader = right.Count(frame => !frame.HasHeader);
        return new Outcome(right.Length, found.Count - right.Length, misnamed, withoutHeader, recovery.Decoder.Tries);
    }

    private static string CsvRow(Result result)
    {
        (Job job, int sent, int cleanHeader, Outcome ordinary, Outcome headerless, Outcome full) = result;
        int wrong = ordinary.Wrong + headerless.Wrong + full.Wrong;
        return $"{job.Sweep.Name},{job.RateName},{job.Value},{job.Run},"
            + $"{sent},{full.Right},{wrong},{full.Misnamed},{cleanHeader},{full.Tries},"
            + $"{ordinary.Right},{headerless.Right},{full.WithoutHeader}";
    }

    private static Chart ChartOf(IGrouping<Sweep, Result> sweep)
    {
        List<Series> lines = [];
        foreach (IGrouping<string, Result> rate in sweep.GroupBy(result => result.Job.RateName))
        {
            lines.Add(ShareOfSent(rate, "with cancellation", result => result.Full));
            lines.Add(ShareOfSent(rate, "also headerless", result => result.Headerless));
            lines.Add(ShareOfSent(rate, "headers only", result => result.Ordinary));
        }

        string title = $"Payloads against {sweep.Key.Name}";
        return new Chart(title, sweep.Key.Axis, "Share of the frames sent", lines) { IsShare = true };
    }

    private static Series ShareOfSent(IGrouping<string, Result> rate, string name, Func<Result, Outcome> outcome) =>
        Series.Of(
            rate.Key,
            name,
            rate,
            result => result.Job.Value,
            result => (double)outcome(result).Right / result.Sent
        );

    /// <summary>The case that matters most: full Doppler and path loss, and both rates.</summary>
    private static Conditions InOrbit(AirTraffic usual, double framesPerSlot)
    {
        var orbit = new Orbit(AltitudeKm, Orbit.CarrierOf(usual.Rate), Orbit.UsualMinElevationDegrees);
        return WithLoad(usual with { Orbit = orbit, MixesBothRates = true }, framesPerSlot);
    }

    /// <summary>The load is light and all frames are equally strong, so that noise alone decides.</summary>
    private static Conditions WithNoise(AirTraffic usual, double snrDb) =>
        new(usual with { PowerSpreadDb = 0, Frames = Slots / 5 }, snrDb);

    private static Conditions WithLoad(AirTraffic usual, double framesPerSlot) =>
        new(usual with { Frames = (int)(framesPerSlot * Slots) }, UsualSnrDb);

    private static Conditions WithDoppler(AirTraffic usual, double drift) =>
        new(usual with { MaxOffsetHertz = AirStudy.DopplerHertz, MaxDrift = (int)drift }, UsualSnrDb);

    private sealed record Conditions(AirTraffic Traffic, double SnrDb);

    private sealed record Sweep(string Name, string Axis, double[] Values, Func<AirTraffic, double, Conditions> Apply)
    {
        /// <summary>Whether it has one run with both rates of the channel, and not several with each.</summary>
        public bool MixesBothRates { get; init; }
    }

    private sealed record Job(Sweep Sweep, DataRate Rate, double Value, int Run)
    {
        public string RateName => Sweep.MixesBothRates ? $"{Rate}+{Rate.FastPartner()}" : $"{Rate}";
    }

    /// <param name="Misnamed">Right payloads that were found under another sequence than their own.</param>
    private sealed record Outcome(int Right, int Wrong, int Misnamed, int WithoutHeader, long Tries);

    private sealed record Result(
        Job Job,
        int Sent,
        int CleanHeader,
        Outcome Ordinary,
        Outcome Headerless,
        Outcome Full
    );
}
