using OnboardDecoder.Firmware;
using OnboardDecoder.Plots;
using OnboardDecoder.Signals;
using OnboardDecoder.Simulation;

namespace OnboardDecoder.Study;

/// <summary>The share of payloads that recover gets from synthetic IQ, beside the share that had a clean header, and how often garbage passes.</summary>
public static class PayloadStudy
{
    private const int Slots = 200;
    private const int TriesInABatch = 50_000;

    private static readonly Sweep[] Sweeps =
    [
        new("signal to noise", "dB in 488 Hz, the same for all frames", [-2, 0, 1, 2, 3, 4, 6, 10, 20], (traffic, x) =>
            (traffic with { PowerSpreadDb = 0, Frames = Slots / 5 }, x)
        ),
        new("load", "Frames per slot", [0.25, 0.5, 1, 1.5, 2, 3], (traffic, x) =>
            (traffic with { Frames = (int)(x * Slots) }, 12)
        ),
        new("Doppler of 20 kHz", "Fastest drift, Hz/s", [0, 150, 300, 600], (traffic, x) =>
            (traffic with { MaxOffsetHertz = 20_000, MaxDrift = (int)x }, 12)
        ),
    ];

    public static void Run(Campaign campaign)
    {
        DataRate[] rates = campaign.IsQuick ? [DataRate.DR8] : [DataRate.DR8, DataRate.DR9];
        (Sweep Sweep, DataRate Rate, double X, int Run)[] jobs =
        [
            .. from sweep in Sweeps
            from rate in rates
            from x in campaign.IsQuick ? sweep.Values[..2] : sweep.Values
            from run in Enumerable.Range(0, campaign.IsQuick ? 1 : 3)
            select (sweep, rate, x, run),
        ];
        List<Result> results = campaign.Run(jobs, (job, random) =>
        {
            (AirTraffic traffic, double snr) = job.Sweep.Apply(new AirTraffic(job.Rate, Slots, Slots / 2), job.X);
            if (campaign.IsQuick)
                traffic = traffic with { Slots = Slots / 4, Frames = traffic.Frames / 8 };
            List<Transmission> sent = traffic.Draw(random);
            var placement = new ChannelPlacement(job.Rate, Math.Max(ChannelPlacement.DopplerGuard, traffic.Guard));
            var recovery = new Recovery(
                new IqSynthesiser(traffic, sent, placement.WorkingRate, snr, random),
                placement,
                Recovery.Settings(placement, Math.Max(300, traffic.MaxDrift))
            );
            List<RecoveredFrame> found = [];
            recovery.Run(found.Add);
            int right = sent.Count(frame => found.Any(other => other.Payload.SequenceEqual(frame.Payload)));
            int misnamed = found.Count(other =>
                sent.Any(frame => other.Payload.SequenceEqual(frame.Payload) && other.Place.Sequence != frame.Sequence)
            );
            return new[]
            {
                new Result(
                    job.Sweep,
                    job.Rate,
                    job.X,
                    job.Run,
                    sent.Count,
                    right,
                    found.Count - right,
                    misnamed,
                    WithCleanHeader(sent),
                    recovery.Decoder.Tries
                ),
            };
        });

        campaign.WriteCsv(
            "payloads.csv",
            "sweep,data_rate,value,run,sent,recovered,wrong,under_another_sequence,clean_header,decoder_tries",
            results.Select(row =>
                $"{row.Sweep.Name},{row.Rate},{row.X},{row.Run},{row.Sent},{row.Right},{row.Wrong},{row.Misnamed},{row.CleanHeader},{row.Tries}"
            )
        );
        Chart.Save(
            campaign.PathOf("payloads.png"),
            3,
            results
                .GroupBy(row => row.Sweep)
                .Select(sweep => new Chart(
                    $"Payloads against {sweep.Key.Name}",
                    sweep.Key.Axis,
                    "Share of the frames sent",
                    sweep
                        .GroupBy(row => row.Rate)
                        .SelectMany(rate =>
                            new[]
                            {
                                Series.Of(
                                    rate.Key.ToString(),
                                    "recovered",
                                    rate,
                                    row => row.X,
                                    row => (double)row.Right / row.Sent
                                ),
                                Series.Of(
                                    rate.Key.ToString(),
                                    "had a clean header",
                                    rate,
                                    row => row.X,
                                    row => (double)row.CleanHeader / row.Sent
                                ),
                            }
                        )
                )
                {
                    IsShare = true,
                })
        );

        List<(long Passes, int Accepted)> garbage = campaign.Run(
            [.. Enumerable.Range(0, campaign.IsQuick ? 2 : 100)],
            (batch, random) => new[] { TryGarbage(rates[batch % rates.Length], random) }
        );
        campaign.WriteCsv(
            "false-accepts.csv",
            "tries,passed_crc,accepted",
            [
                $"{garbage.Count * TriesInABatch},{garbage.Sum(batch => batch.Passes)},{garbage.Sum(batch => batch.Accepted)}",
            ]
        );
    }

    /// <summary>Frames with a header replica that no other hop comes within a column of, at any time.</summary>
    public static int WithCleanHeader(List<Transmission> sent) => sent.Count - HeaderCollisions.Headerless(sent).Count;

    /// <summary>Random signs on the shortest payload. Erasing up to two thirds of them makes it easiest for a codeword to fit the rest.</summary>
    private static (long, int) TryGarbage(DataRate rate, Random random)
    {
        const int Bytes = 12;
        var decoder = new PayloadDecoder(rate);
        float[] soft = new float[PayloadCode.CodedBits(rate, Bytes)];
        int accepted = 0;
        for (int attempt = 0; attempt < TriesInABatch; attempt++)
        {
            double erased = random.NextDouble() * 2 / 3,
                scale = 12 * random.NextDouble();
            for (int bit = 0; bit < soft.Length; bit++)
                soft[bit] = random.NextDouble() < erased ? 0 : (float)(scale * (2 * random.NextDouble() - 1));
            accepted += decoder.Try(soft, Bytes) == null ? 0 : 1;
        }

        return (decoder.CrcPasses, accepted);
    }

    private sealed record Sweep(
        string Name,
        string Axis,
        double[] Values,
        Func<AirTraffic, double, (AirTraffic Traffic, double SnrDb)> Apply
    );

    private sealed record Result(
        Sweep Sweep,
        DataRate Rate,
        double X,
        int Run,
        int Sent,
        int Right,
        int Wrong,
        int Misnamed,
        int CleanHeader,
        long Tries
    );
}
