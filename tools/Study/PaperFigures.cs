using OnboardDecoder.Plots;
using OnboardDecoder.Simulation;
using OnboardDecoder.Solvers;

namespace OnboardDecoder.Study;

/// <summary>The paper's figures, and the same results for all methods side by side.</summary>
internal static class PaperFigures
{
    private const string FramesAxis = "Frames sent";
    private const string FragmentsAxis = "Fragments sent";
    private const string CountAxis = "Frames (0 is drawn at 1)";
    private const string TimeAxis = "Milliseconds for 1,000 slots";

    // The lower ends of the logarithmic axes.
    private const double LeastCount = 1;
    private const double LeastMilliseconds = 0.1;

    // Of the paper's frame lengths, this is the longest that LoRaWAN allows.
    private const int LongestRealFrame = 30;

    private static readonly Configuration[] Configurations = [Configuration.Fast, Configuration.Robust];
    private static readonly Method[] Methods = [Method.Greedy, Method.Prune, Method.Cover, Method.Ilp];

    private static readonly Quantity F1 = new(null, row => row.Score.F1);
    private static readonly Quantity Milliseconds = new(null, row => row.Milliseconds);
    private static readonly Quantity TruePositives = new("true positives", row => row.Score.TruePositives);
    private static readonly Quantity FalsePositives = new("false positives", row => row.Score.FalsePositives);
    private static readonly Quantity FalseNegatives = new("false negatives", row => row.Score.FalseNegatives);

    public static void Draw(Campaign campaign, List<PaperResult> results)
    {
        void Save(string name, IEnumerable<Chart> charts) => Chart.Save(campaign.PathOf(name), columns: 2, charts);

        // The paper itself has only random sequences, and mostly shows the greedy method.
        List<PaperResult> random = results.FindAll(row => row.Sequences == PaperStudy.RandomSequences);
        List<PaperResult> greedy = random.FindAll(row => row.Method == Method.Greedy);
        Save("model.png", Configurations.Select(configuration => ModelChart(greedy, configuration)));
        Save("detection.png", AgainstBothLoads(greedy, DetectionChart));
        Save("f1.png", AgainstBothLoads(greedy, F1Chart));
        Save("occupancy.png", AgainstBothLoads(greedy, OccupancyChart));
        Save("extraction.png", Configurations.Select(configuration => ExtractionChart(greedy, configuration)));
        Save("time.png", AgainstBothLoads(random, TimeChart));

        IEnumerable<Chart> scores = ByMethod(results, "F1", F1);
        IEnumerable<Chart> errors = ByMethod(results, CountAxis, FalsePositives, FalseNegatives);
        IEnumerable<Chart> times = ByMethod(results, TimeAxis, Milliseconds);
        Save("methods.png", scores.Select(chart => chart with { IsShare = true }));
        Save("methods-errors.png", errors.Select(chart => chart with { LogFloor = LeastCount }));
        Save("methods-time.png", times.Select(chart => chart with { LogFloor = LeastMilliseconds }));
    }

    private static Chart ModelChart(List<PaperResult> rows, Configuration configuration)
    {
        var frame = new Quantity("frame", row => Model(configuration, row).Frame);
        var header = new Quantity("header", row => Model(configuration, row).Header);
        var payload = new Quantity("payload", row => Model(configuration, row).Payload);
        IEnumerable<Series> lines = ByLength(rows, FramesSent, frame, header, payload);
        string title = $"Analytical model, {PaperStudy.NameOf(configuration)}";
        return new Chart(title, FramesAxis, "Chance of reception", lines) { IsShare = true };
    }

    private static Chart DetectionChart(List<PaperResult> rows, Load load)
    {
        IEnumerable<Series> lines = ByLength(rows, load.Of, TruePositives, FalsePositives, FalseNegatives);
        return new Chart("Greedy: true and false frames", load.Axis, CountAxis, lines) { LogFloor = LeastCount };
    }

    private static Chart F1Chart(List<PaperResult> rows, Load load) =>
        new("Greedy: F1", load.Axis, "F1", ByLength(rows, load.Of, F1)) { IsShare = true };

    private static Chart OccupancyChart(List<PaperResult> rows, Load load)
    {
        IEnumerable<Series> lines = ByLength(rows, load.Of, new Quantity(null, row => row.Occupancy));
        return new Chart("Occupancy", load.Axis, "Share of cells busy", lines) { IsShare = true };
    }

    private static Chart ExtractionChart(List<PaperResult> rows, Configuration configuration)
    {
        bool isFast = configuration == Configuration.Fast;
        var withoutHeaders = new Quantity("without headers", row => isFast ? row.ExtractedFast : row.ExtractedRobust);
        var withHeaders = new Quantity("with headers", row => Model(configuration, row).Frame);
        IEnumerable<Series> lines = ByLength(rows, FramesSent, withoutHeaders, withHeaders);
        string title = $"Extraction, {PaperStudy.NameOf(configuration)}";
        return new Chart(title, FramesAxis, "Share of frames extracted", lines) { IsShare = true };
    }

    private static Chart TimeChart(List<PaperResult> rows, Load load)
    {
        IEnumerable<Series> LinesOf(Method method)
        {
            Quantity time = Milliseconds with { Name = PaperStudy.NameOf(method) };
            return ByLength(rows.FindAll(row => row.Method == method), load.Of, time);
        }

        Series[] lines = [.. LinesOf(Method.Greedy), .. LinesOf(Method.Ilp)];
        return new Chart("Compute time on this machine", load.Axis, TimeAxis, lines) { LogFloor = LeastMilliseconds };
    }

    private static ReceptionModel Model(Configuration configuration, PaperResult row) =>
        ReceptionModel.Evaluate(configuration, row.Frames, row.Fragments);

    private static double FramesSent(PaperResult row) => row.Frames;

    private static double FragmentsSent(PaperResult row) => row.Frames * row.Fragments;

    /// <summary>The same chart twice: against the frames sent, and against all their fragments.</summary>
    private static Chart[] AgainstBothLoads(List<PaperResult> rows, Func<List<PaperResult>, Load, Chart> draw)
    {
        Chart byFrames = draw(rows, new Load(FramesAxis, FramesSent));
        Chart byFragments = draw(rows, new Load(FragmentsAxis, FragmentsSent));
        return [byFrames, byFragments with { IsLogHorizontal = true }];
    }

    /// <summary>A line for each frame length and each quantity.</summary>
    private static IEnumerable<Series> ByLength(
        List<PaperResult> rows,
        Func<PaperResult, double> x,
        params Quantity[] quantities
    ) =>
        from length in rows.GroupBy(row => row.Fragments)
        from quantity in quantities
        select Series.Of($"{length.Key} fragments", quantity.Name, length, x, quantity.Of);

    /// <summary>A panel for each frame length that LoRaWAN allows, with random and with real sequences.</summary>
    private static IEnumerable<Chart> ByMethod(List<PaperResult> results, string vertical, params Quantity[] quantities)
    {
        List<PaperResult> allowed = results.FindAll(row => row.Fragments <= LongestRealFrame);
        foreach (var panel in allowed.GroupBy(row => (row.Sequences, row.Fragments)))
        {
            IEnumerable<Series> lines =
                from method in Methods
                from quantity in quantities
                select MethodLine(panel, method, quantity);
            string title = $"{panel.Key.Fragments} fragments, {panel.Key.Sequences} sequences";
            yield return new Chart(title, FramesAxis, vertical, lines);
        }
    }

    private static Series MethodLine(IEnumerable<PaperResult> rows, Method method, Quantity quantity)
    {
        IEnumerable<PaperResult> own = rows.Where(row => row.Method == method);
        Series line = Series.Of(PaperStudy.NameOf(method), quantity.Name, own, FramesSent, quantity.Of);

        // The integer program runs at a few loads only.
        return line with
        {
            IsJoined = method != Method.Ilp,
        };
    }

    /// <summary>What a horizontal axis shows.</summary>
    private sealed record Load(string Axis, Func<PaperResult, double> Of);

    /// <summary>What a line shows. A chart's only quantity needs no name.</summary>
    private sealed record Quantity(string? Name, Func<PaperResult, double> Of);
}
