using OnboardDecoder.Firmware;
using OnboardDecoder.Gateware;
using OnboardDecoder.Pipelines;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;
using OnboardDecoder.Simulation;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Study;

/// <summary>What the firmware finds in the flags of synthetic recordings, from either detector.</summary>
internal static class FlagStudy
{
    public static readonly AirScene[] Scenes =
    [
        new("light orbit", FramesPerSlot: 0.5, SnrDb: 9),
        new("busy orbit", FramesPerSlot: 2, SnrDb: 9),
        new("heavy orbit", FramesPerSlot: 4, SnrDb: 9),
        new("weak orbit", FramesPerSlot: 1, SnrDb: 1),
        new("near and far", FramesPerSlot: 1, SnrDb: 10) { GroundSpreadDb = 35 },
        new("carrier", FramesPerSlot: 0.5, SnrDb: 9) { Disturb = air => air.AddCarrier(hertz: 23_456, snrDb: 68) },
        new("LoRa", FramesPerSlot: 0.5, SnrDb: 9) { Disturb = air => air.AddLoRa(shareOfTime: 0.25, 5, 25) },
        new("narrow bursts", FramesPerSlot: 1, SnrDb: 9)
        {
            Disturb = air => air.AddNarrowBursts(perSecond: 10, 10, 25),
        },
        new("gain steps", FramesPerSlot: 0.5, SnrDb: 9) { Disturb = air => air.StepTheGain() },
    ];

    private const int Slots = 200;
    private const int QuickSlots = 60;
    private const int Slack = 1;

    private static readonly ChannelPlacement Placement = new(DataRate.DR8, ChannelPlacement.DopplerGuard);

    public static void Run(Campaign campaign, bool withGateware)
    {
        AirScene[] scenes = campaign.IsQuick ? Scenes[..1] : Scenes;
        int slots = campaign.IsQuick ? QuickSlots : Slots;
        bool[] detectors = withGateware ? [false, true] : [false];
        (AirScene Scene, bool OnGateware)[] jobs =
        [
            .. from scene in scenes from onGateware in detectors select (scene, onGateware),
        ];

        // Both detectors must hear the same recording, so the jobs' own generators are not used.
        List<string> rows = campaign.Measure(jobs, (job, _) =>
        {
            Score score = Measure(job.Scene, slots, job.OnGateware, campaign.Seed);
            return $"{job.Scene.Name},{(job.OnGateware ? "gateware" : "reference")},{ScoreColumns.Of(score)}";
        });
        campaign.WriteCsv("flags.csv", $"air,detector,{ScoreColumns.Header}", rows);
    }

    public static Score Measure(AirScene scene, int slots, bool onGateware, int seed)
    {
        var random = new Random(seed);
        AirTraffic traffic = scene.Traffic(slots);
        List<Transmission> sent = traffic.Draw(random);
        var synthesiser = new IqSynthesiser(traffic, sent, Placement.WorkingRate, scene.SnrDb, random);
        var recording = new HeldRecording(synthesiser);
        scene.Disturb?.Invoke(new Disturbances(recording, synthesiser.NoiseDeviation, random));

        List<Frame> found = FramesIn(recording.FromTheStart(), traffic.DriftToSearch, onGateware);
        return Score.Of(found, sent.Select(frame => frame.Truth), Slack);
    }

    /// <summary>The DR8 and DR9 frames that the firmware finds in the recording's flags.</summary>
    public static List<Frame> FramesIn(IIqSource recording, int maxDrift, bool onGateware)
    {
        DecoderSettings settings = DecoderSettings.ForAir(Placement.Rate);
        settings.HearsBothRates = true;
        settings.Guard = Placement.Guard;
        settings.MaxDrift = maxDrift;

        using RecordingConcentrator? concentrator = onGateware ? new(() => { }, CancellationToken.None) : null;
        IRowSource flags =
            concentrator == null
                ? new FlagDetector(new Baseband(recording, Placement, FlagsPipeline.RememberedSlots))
                : new GatewareFlags(concentrator, recording, Placement, "the recording");
        return Replay.Decode(settings, FlagMatrix.Load(flags));
    }
}
