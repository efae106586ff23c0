using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Signals;
using OnboardDecoder.Simulation;

namespace OnboardDecoder.Study;

/// <summary>
/// Whether the search of a whole band takes noise or other users' signals for payloads. Each recording also holds a few
/// true DR8 frames. They show that the receiver is listening, and they start its search for frames without a header.
/// </summary>
internal static class GarbageStudy
{
    private const double SampleRate = 1_000_000;
    private const int Slots = 200;
    private const int Runs = 2;
    private const int TrueFrames = 5;

    private const double QuickSampleRate = 250_000;
    private const int QuickSlots = 51;

    private const double TrueSnrDb = 20;
    private const int MaxDrift = 300;

    // The others' signals reach from too weak to decode up to far too strong to miss.
    private const double WeakestDb = 0;
    private const double StrongestDb = 20;

    private static readonly Scene[] Scenes =
    [
        new("noise", (_, _) => { }),
        new("LoRa", (others, megahertz) => others.AddLoRa(3 * megahertz, WeakestDb, StrongestDb, isAnywhere: true)),
        new("FSK", (others, megahertz) => others.AddFsk(perSecond: 20 * megahertz, WeakestDb, StrongestDb)),
        new("FSK with sync words", (others, megahertz) =>
            others.AddFalseHeaders(perSecond: 40 * megahertz, WeakestDb, StrongestDb)
        ),
        new("true headers with random fragments", (_, _) => { }) { DecoysPerSecondAndMegahertz = 20 },
    ];

    public static void Run(Campaign campaign)
    {
        Scene[] jobs = [.. Scenes.SelectMany(scene => Enumerable.Repeat(scene, campaign.IsQuick ? 1 : Runs))];
        List<Result> results = campaign.Measure(jobs, (scene, random) => Measure(scene, campaign.IsQuick, random));
        campaign.WriteCsv(
            "garbage.csv",
            "scene,seconds,true_sent,true_recovered,headers,headerless_detections,tries,passed_crc,wrong",
            results.GroupBy(result => result.Scene).Select(CsvRow)
        );
    }

    private static Result Measure(Scene scene, bool isQuick, Random random)
    {
        double sampleRate = isQuick ? QuickSampleRate : SampleRate;
        var traffic = new AirTraffic(DataRate.DR8, isQuick ? QuickSlots : Slots, TrueFrames);
        List<Transmission> sent = traffic.Draw(random);
        List<Transmission> decoys = DrawDecoys(scene, traffic, sampleRate, random);

        Transmission[] all = [.. sent.Concat(decoys).OrderBy(frame => frame.Start)];
        var synthesiser = new IqSynthesiser(traffic, all, sampleRate, TrueSnrDb, random);
        var recording = new HeldRecording(synthesiser);
        scene.Disturb(new Disturbances(recording, synthesiser.NoiseDeviation, random), sampleRate / 1e6);

        Recovery recovery = WholeBandReceiver(recording);
        List<byte[]> found = [];
        recovery.Run(frame => found.Add(frame.Payload));

        int recovered = sent.Count(frame => found.Exists(payload => payload.SequenceEqual(frame.Payload)));
        return new Result(
            scene,
            traffic.Slots * Units.SlotSeconds,
            recovered,
            recovery.Headers,
            HeaderlessDetections: recovery.Detections - recovery.Headers,
            recovery.Decoder.Tries,
            recovery.Decoder.CrcPasses,
            Wrong: found.Count - recovered
        );
    }

    /// <summary>Frames of every layout that fits the band. They are short, which garbage fits most easily.</summary>
    private static List<Transmission> DrawDecoys(Scene scene, AirTraffic traffic, double sampleRate, Random random)
    {
        const int MostPayloadBytes = 12;
        double seconds = traffic.Slots * Units.SlotSeconds;
        AirTraffic decoys = traffic with
        {
            Frames = (int)(scene.DecoysPerSecondAndMegahertz * seconds * sampleRate / 1e6),
            Formats = new FrameFormats { CodeRates = CodeRates.All, PayloadBytes = (1, MostPayloadBytes) },
            Radios = new RadioChoices([.. Layout.All.Where(layout => layout.WidthHertz < sampleRate)])
            {
                SyncWords = [SyncWords.LoRaWan, SyncWords.RadioLib],
            },
        };
        return decoys.Draw(random).ConvertAll(frame => frame with { HasRandomFragments = true });
    }

    /// <summary>What recover runs when it is given no options.</summary>
    private static Recovery WholeBandReceiver(HeldRecording recording)
    {
        var placement = new ChannelPlacement(DataRate.DR8, ChannelPlacement.DopplerGuard);
        Band band = Band.Whole(recording.SampleRate, swapIq: false, name: "the study's recording");
        return new Recovery(recording.FromTheStart(), band, Recovery.Settings(placement, MaxDrift))
        {
            HearsAnyChannel = true,
        };
    }

    private static string CsvRow(IGrouping<Scene, Result> runs) =>
        string.Join(
            ',',
            runs.Key.Name,
            $"{runs.Sum(run => run.Seconds):F1}",
            runs.Count() * TrueFrames,
            runs.Sum(run => run.Recovered),
            runs.Sum(run => run.Headers),
            runs.Sum(run => run.HeaderlessDetections),
            runs.Sum(run => run.Tries),
            runs.Sum(run => run.CrcPasses),
            runs.Sum(run => run.Wrong)
        );

    /// <param name="Disturb">Adds the others' signals to a band of so many MHz.</param>
    private sealed record Scene(string Name, Action<Disturbances, double> Disturb)
    {
        /// <summary>A decoy's headers are true, so it reaches the payload's checks, which must refuse it.</summary>
        public double DecoysPerSecondAndMegahertz { get; init; }
    }

    private sealed record Result(
        Scene Scene,
        double Seconds,
        int Recovered,
        int Headers,
        int HeaderlessDetections,
        long Tries,
        long CrcPasses,
        int Wrong
    );
}
