using System.Diagnostics;
using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;
using OnboardDecoder.Simulation;
using OnboardDecoder.Solvers;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Study;

/// <summary>The paper's campaign: one grid of 35 OBWs, for 1,000 slots.</summary>
public static class PaperStudy
{
    /// <summary>Which passes the two slow solvers get.</summary>
    public const string Subset =
        "ilp runs on the first run of 500, 1,900 and 3,300 frames, with random sequences. "
        + "cover runs on the first three runs, for 3 s at most, where greedy has fewer than 20,000 candidates.";

    public const string QuickSubset =
        "Quick: 2 runs of 500, 1,250, 2,000 and 2,750 frames, with 10 and 30 fragments. "
        + "ilp runs once, and cover on each first run.";

    public const string ModelHeader = "configuration,frames,fragments,header,payload,frame";

    /// <summary>The two values of <see cref="PaperResult.Sequences"/>.</summary>
    internal const string RandomSequences = "random";
    internal const string RealSequences = "real";

    private const int Slots = 1000;
    private const int Columns = 35;
    private const int Runs = 10;
    private const int QuickRuns = 2;
    private const int RunsWithCover = 3;
    private const int MostCandidatesForCover = 20_000;
    private const int CoverSeconds = 3;

    // .NET compiles code when it first runs, and again, optimised, once it has run for a while.
    private const int WarmUpRounds = 40;
    private const int WarmUpFragments = 10;
    private const int WarmUpSlots = 200;
    private const int WarmUpFrames = 400;

    // One garbage collection or switch of threads can outlast a short pass, so its fastest timing is the one kept.
    private const int TimingsOfAShortPass = 3;
    private const double ShortPassMilliseconds = 30;

    private const string RunsHeader =
        $"sequences,fragments,frames,run,method,{ScoreColumns.Header},"
        + "occupancy,extracted_fast,extracted_robust,milliseconds";

    private static readonly string[] SequenceKinds = [RandomSequences, RealSequences];

    /// <summary>The frames in a pass: 500 to 3,300, in steps of 100.</summary>
    public static int[] Loads => [.. Enumerable.Sequence(500, 3300, 100)];

    /// <summary>The fragments in a frame.</summary>
    public static int[] Lengths => [10, 30, 50, 70, 90];

    public static List<PaperResult> Run(Campaign campaign)
    {
        int[] loads = campaign.IsQuick ? [500, 1250, 2000, 2750] : Loads;
        int[] lengths = campaign.IsQuick ? [10, 30] : Lengths;
        Job[] jobs =
        [
            .. from sequences in SequenceKinds
            from fragments in lengths
            where sequences == RandomSequences || fragments <= DataRate.DR8.MaxFragments()
            from frames in loads
            from run in Enumerable.Range(0, campaign.IsQuick ? QuickRuns : Runs)
            select new Job(sequences, fragments, frames, run),
        ];
        WarmUp();
        List<PaperResult> results = campaign.Run(jobs, (job, random) => Measure(job, campaign.IsQuick, random));

        campaign.WriteCsv("runs.csv", RunsHeader, results.Select(CsvRow));
        IEnumerable<string> modelRows = ModelRows(Enum.GetValues<Configuration>(), loads, lengths, Slots, Columns);
        campaign.WriteCsv("model.csv", ModelHeader, modelRows);
        PaperFigures.Draw(campaign, results);
        return results;
    }

    public static IEnumerable<string> ModelRows(
        IEnumerable<Configuration> configurations,
        IEnumerable<int> loads,
        IEnumerable<int> lengths,
        int slots,
        int columns
    ) =>
        from configuration in configurations
        from fragments in lengths
        from frames in loads
        let model = ReceptionModel.Evaluate(configuration, frames, fragments, slots, columns)
        select $"{NameOf(configuration)},{frames},{fragments},{model.Header:G4},{model.Payload:G4},{model.Frame:G4}";

    /// <summary>A method or a configuration, as the files and the figures spell it.</summary>
    internal static string NameOf(Enum value) => value.ToString().ToLowerInvariant();

    /// <summary>Runs each method untimed, so that no pass is charged for compiling it or loading its solver.</summary>
    private static void WarmUp()
    {
        var random = new Random(0);
        DecoderSettings settings = SlottedTraffic.RandomTable(random, WarmUpFragments);
        Pass pass = SlottedTraffic.Generate(random, settings, WarmUpSlots, WarmUpFrames);

        // The integer program's time goes into native code, which only has to be loaded.
        Decode(Method.Ilp, pass);
        for (int round = 0; round < WarmUpRounds; round++)
        {
            Decode(Method.Greedy, pass);
            Decode(Method.Prune, pass);
            Decode(Method.Cover, pass);
        }
    }

    /// <summary>Makes one pass, and gives it to each method that it is meant for.</summary>
    private static IEnumerable<PaperResult> Measure(Job job, bool isQuick, Random random)
    {
        DecoderSettings settings =
            job.Sequences == RealSequences
                ? SlottedTraffic.OneRealGrid(DataRate.DR8, job.Fragments)
                : SlottedTraffic.RandomTable(random, job.Fragments);
        Pass pass = SlottedTraffic.Generate(random, settings, Slots, job.Frames);
        var extraction = new Extraction(pass);

        PaperResult greedy = Time(Method.Greedy, job, pass, extraction);
        yield return greedy;
        yield return Time(Method.Prune, job, pass, extraction);
        if (GetsIlp(job, isQuick))
            yield return Time(Method.Ilp, job, pass, extraction);
        if (GetsCover(job, isQuick, greedy.Score))
            yield return Time(Method.Cover, job, pass, extraction);
    }

    private static bool GetsIlp(Job job, bool isQuick)
    {
        if (job.Sequences != RandomSequences || job.Run != 0)
            return false;
        return isQuick ? job is { Frames: 2000, Fragments: 30 } : job.Frames is 500 or 1900 or 3300;
    }

    private static bool GetsCover(Job job, bool isQuick, Score greedy)
    {
        int runs = isQuick ? 1 : RunsWithCover;
        int candidates = greedy.TruePositives + greedy.FalsePositives;
        return job.Run < runs && candidates < MostCandidatesForCover;
    }

    private static PaperResult Time(Method method, Job job, Pass pass, Extraction extraction)
    {
        double milliseconds = TimeOnce(method, pass, out List<Frame> found);
        for (int timing = 1; timing < TimingsOfAShortPass && milliseconds < ShortPassMilliseconds; timing++)
            milliseconds = Math.Min(milliseconds, TimeOnce(method, pass, out _));

        return new PaperResult(
            job.Sequences,
            job.Fragments,
            pass.Truth.Count,
            job.Run,
            method,
            Score.Of(found, pass.Truth),
            pass.Matrix.Occupancy,
            extraction.Share(Configuration.Fast, found),
            extraction.Share(Configuration.Robust, found),
            milliseconds
        );
    }

    private static double TimeOnce(Method method, Pass pass, out List<Frame> found)
    {
        var clock = Stopwatch.StartNew();
        found = Decode(method, pass);
        return clock.Elapsed.TotalMilliseconds;
    }

    private static List<Frame> Decode(Method method, Pass pass)
    {
        pass.Settings.Prune = method == Method.Prune;
        TimeSpan limit = TimeSpan.FromSeconds(CoverSeconds);
        return method switch
        {
            Method.Ilp => IntegerProgram.Solve(pass.Settings, pass.Matrix),
            Method.Cover => new CoverSolver(pass.Settings, pass.Matrix) { TimeLimit = limit }.Solve(),
            _ => Replay.Decode(pass.Settings, pass.Matrix),
        };
    }

    private static string CsvRow(PaperResult row) =>
        $"{row.Sequences},{row.Fragments},{row.Frames},{row.Run},{NameOf(row.Method)},{ScoreColumns.Of(row.Score)},"
        + $"{row.Occupancy:F4},{row.ExtractedFast:F4},{row.ExtractedRobust:F4},{row.Milliseconds:F1}";

    private sealed record Job(string Sequences, int Fragments, int Frames, int Run);
}
