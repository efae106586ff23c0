using OnboardDecoder.Plots;
using OnboardDecoder.Simulation;
using OnboardDecoder.Solvers;

namespace OnboardDecoder.Study;

/// <summary>The paper's figures, and the same results for all methods side by side.</summary>
internal static class PaperFigures
{
    private const string Sent = "Frames sent";
    private const string AllFragments = "Fragments sent";

    private static readonly Configuration[] Configurations = [Configuration.Fast, Configuration.Robust];

    public static void Draw(Campaign campaign, List<PaperResult> results)
    {
        List<PaperResult> random = results.FindAll(row => row.Sequences == "random"),
            greedy = random.FindAll(row => row.Method == Method.Greedy);
        ReceptionModel Model(Configuration configuration, PaperResult row) =>
            ReceptionModel.Evaluate(configuration, row.Frames, row.Fragments);

        Chart.Save(
            campaign.PathOf("model.png"),
            2,
            Configurations.Select(configuration => new Chart(
                $"Analytical model, {Name(configuration)}",
                Sent,
                "Chance of reception",
                ByLength(
                    greedy,
                    Frames,
                    ("frame", row => Model(configuration, row).Frame),
                    ("header", row => Model(configuration, row).Header),
                    ("payload", row => Model(configuration, row).Payload)
                )
            )
            {
                IsShare = true,
            })
        );

        Chart.Save(
            campaign.PathOf("detection.png"),
            2,
            BothLoads(x => new Chart(
                "Greedy: true and false frames",
                "",
                "Frames (0 is drawn at 1)",
                ByLength(
                    greedy,
                    x,
                    ("true positives", row => row.Score.TruePositives),
                    ("false positives", row => row.Score.FalsePositives),
                    ("false negatives", row => row.Score.FalseNegatives)
                )
            )
            {
                LogFloor = 1,
            })
        );

        Chart.Save(
            campaign.PathOf("f1.png"),
            2,
            BothLoads(x => new Chart("Greedy: F1", "", "F1", ByLength(greedy, x, (null, row => row.Score.F1)))
            {
                IsShare = true,
            })
        );
        Chart.Save(
            campaign.PathOf("occupancy.png"),
            2,
            BothLoads(x => new Chart(
                "Occupancy",
                "",
                "Share of cells busy",
                ByLength(greedy, x, (null, row => row.Occupancy))
            )
            {
                IsShare = true,
            })
        );

        Chart.Save(
            campaign.PathOf("extraction.png"),
            2,
            Configurations.Select(configuration => new Chart(
                $"Extraction, {Name(configuration)}",
                Sent,
                "Share of frames extracted",
                ByLength(
                    greedy,
                    Frames,
                    ("without headers", row =>
                        configuration == Configuration.Fast ? row.ExtractedFast : row.ExtractedRobust
                    ),
                    ("with headers", row => Model(configuration, row).Frame)
                )
            )
            {
                IsShare = true,
            })
        );

        Chart.Save(
            campaign.PathOf("time.png"),
            2,
            BothLoads(x => new Chart(
                "Compute time on this machine",
                "",
                "Milliseconds for 1,000 slots",
                new[] { Method.Greedy, Method.Ilp }.SelectMany(method =>
                    ByLength(random.Where(row => row.Method == method), x, (Name(method), row => row.Milliseconds))
                )
            )
            {
                LogFloor = 0.1,
            })
        );

        Chart.Save(
            campaign.PathOf("methods.png"),
            2,
            ByMethod(results, "F1", (null, row => row.Score.F1)).Select(chart => chart with { IsShare = true })
        );
        Chart.Save(
            campaign.PathOf("methods-errors.png"),
            2,
            ByMethod(
                    results,
                    "Frames (0 is drawn at 1)",
                    ("false positives", row => row.Score.FalsePositives),
                    ("false negatives", row => row.Score.FalseNegatives)
                )
                .Select(chart => chart with { LogFloor = 1 })
        );
        Chart.Save(
            campaign.PathOf("methods-time.png"),
            2,
            ByMethod(results, "Milliseconds for 1,000 slots", (null, row => row.Milliseconds))
                .Select(chart => chart with { LogFloor = 0.1 })
        );
    }

    private static double Frames(PaperResult row) => row.Frames;

    private static string Name(Enum value) => value.ToString().ToLowerInvariant();

    private static Chart[] BothLoads(Func<Func<PaperResult, double>, Chart> make) =>
        [
            make(Frames) with
            {
                Horizontal = Sent,
            },
            make(row => row.Frames * row.Fragments) with
            {
                Horizontal = AllFragments,
                IsLogHorizontal = true,
            },
        ];

    private static IEnumerable<Series> ByLength(
        IEnumerable<PaperResult> rows,
        Func<PaperResult, double> x,
        params (string? Name, Func<PaperResult, double> Y)[] quantities
    ) =>
        from length in rows.GroupBy(row => row.Fragments)
        from quantity in quantities
        select Series.Of($"{length.Key} fragments", quantity.Name, length, x, quantity.Y);

    /// <summary>A panel for each frame length that LoRaWAN allows, with random and with real sequences.</summary>
    private static IEnumerable<Chart> ByMethod(
        List<PaperResult> results,
        string vertical,
        params (string? Name, Func<PaperResult, double> Y)[] quantities
    ) =>
        from panel in results.Where(row => row.Fragments <= 30).GroupBy(row => (row.Sequences, row.Fragments))
        select new Chart(
            $"{panel.Key.Fragments} fragments, {panel.Key.Sequences} sequences",
            Sent,
            vertical,
            from method in new[] { Method.Greedy, Method.Prune, Method.Cover, Method.Ilp }
            from quantity in quantities
            select Series.Of(
                Name(method),
                quantity.Name,
                panel.Where(row => row.Method == method),
                Frames,
                quantity.Y
            ) with
            {
                IsJoined = method != Method.Ilp,
            }
        );
}
