using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;
using OnboardDecoder.Simulation;

namespace OnboardDecoder.Pipelines;

/// <summary>What a run of <see cref="Simulator"/> made.</summary>
/// <param name="Occupancy">The share of the matrix's cells that are busy.</param>
/// <param name="Notes">Sentences on what became of the files that were in the folder before.</param>
internal sealed record SimulationSummary(
    string Folder,
    long DistinctFrames,
    double Occupancy,
    IReadOnlyList<string> Notes
)
{
    /// <summary>Frames of another layout or channel than the matrix's, which are only in the recording.</summary>
    public int FramesBeyondMatrix { get; init; }
}

/// <summary>
/// From a plan to a folder of files. A plan that is past a limit is refused before any work, and before the folder is
/// made. All steps draw from one generator, so their order is part of what a seed means.
/// </summary>
internal static class Simulator
{
    // Finding collisions holds every hop of the pass in memory.
    private const int MaxFramesToCompare = 200_000;

    public static SimulationSummary Run(PassPlan plan, string folder, WorkReport report) =>
        plan is AirPlan air ? RunAir(air, folder, report) : RunSlotted((SlottedPlan)plan, folder, report);

    private static SimulationSummary RunSlotted(SlottedPlan plan, string folder, WorkReport report)
    {
        var random = new Random(plan.Seed);
        DecoderSettings settings = plan.Rate is DataRate rate
            ? new DecoderSettings { DataRate = rate, Fragments = plan.Fragments }
            : SlottedTraffic.RandomTable(random, plan.Fragments);
        SlottedTraffic.RequireDrawable(settings, plan.Slots);
        plan.Detector.RequireRoomForFaults(settings.Columns);
        using var files = new RunFiles(folder, report);

        Pass pass = SlottedTraffic.Generate(random, settings, plan.Slots, plan.Frames, report);
        plan.Detector.Spoil(pass.Matrix, random, report);

        files.WriteMatrix(pass.Matrix);
        long distinctFrames = files.WriteTruth(pass.Truth, plan.Frames, knownShare: null, random);
        files.WriteSequences(settings);
        IReadOnlyList<string> notes = files.Commit();
        return new SimulationSummary(folder, distinctFrames, pass.Matrix.Occupancy, notes);
    }

    private static SimulationSummary RunAir(AirPlan plan, string folder, WorkReport report)
    {
        RequireWithinLimits(plan);
        using var files = new RunFiles(folder, report);

        var random = new Random(plan.Seed);
        AirTraffic traffic = plan.Traffic;
        PackedTransmissions sent = traffic.DrawPacked(random, keepsPayloads: plan.Recording != null, report);
        IReadOnlyList<Transmission> inMatrix =
            traffic.Radios == null ? sent : sent.Where(frame => frame.FitsMatrix).ToList();
        FlagMatrix matrix = plan.Detector.DetectPerfectly(traffic, inMatrix, report);
        plan.Detector.Spoil(matrix, random, report);

        files.WriteMatrix(matrix);
        IEnumerable<Frame> truth = inMatrix.Select(frame => frame.Truth);
        long distinctFrames = files.WriteTruth(truth, inMatrix.Count, plan.KnownShare, random);
        files.WriteSequences(traffic.Settings());
        if (plan.ListsHeaderless)
            files.WriteHeaderless(HeaderCollisions.Headerless(sent, report));
        if (plan.Recording is RecordingPlan recording)
        {
            var samples = new IqSynthesiser(traffic, sent, recording.SampleRateFor(traffic), recording.SnrDb, random)
            {
                ChannelOffset = recording.ChannelOffsetHertz,
                OmitsHeaders = plan.Detector.OmitsHeaders,
                HasRealHops = recording.HasRealHops,
                Report = report,
            };
            bool listsSettings = traffic.Radios != null || traffic.MaxRise > 0;
            files.WritePayloads(sent, listsSettings, recording.ChannelOffsetHertz);
            files.WriteRecording(samples, recording.Format);
        }

        IReadOnlyList<string> notes = files.Commit();
        return new SimulationSummary(folder, distinctFrames, matrix.Occupancy, notes)
        {
            FramesBeyondMatrix = sent.Count - inMatrix.Count,
        };
    }

    private static void RequireWithinLimits(AirPlan plan)
    {
        AirTraffic traffic = plan.Traffic;
        if (plan.ListsHeaderless && traffic.Frames > MaxFramesToCompare)
            throw new InputException($"--list-headerless takes at most {MaxFramesToCompare:N0} --frames.");

        if (plan.ListsHeaderless && traffic.Radios != null)
            throw new InputException("--list-headerless is for LoRaWAN's frames in one channel.");

        traffic.RequireDrawable();
        plan.Recording?.RequireRecordable(traffic);
        int columns = traffic.Settings().Columns;
        Pass.RequireRoom(traffic.Slots, columns);
        plan.Detector.RequireRoomForFaults(columns);
    }
}
