using System.CommandLine;
using OnboardDecoder.Recordings;
using OnboardDecoder.Study;

namespace OnboardDecoder.Harness;

internal sealed class StudyVerb : Verb
{
    private readonly Option<Topic?> _topic;
    private readonly Option<string?> _output;
    private readonly Option<bool> _quick;
    private readonly Option<int?> _seed;

    public StudyVerb(Terminal terminal)
        : base("study", "Run a simulation campaign on all cores, and write its CSV files and figures.", terminal)
    {
        _topic = Choice<Topic>(
            "--topic",
            "paper (the default) repeats the paper's campaign with all methods; air shows where detection in "
                + "real air breaks down; payloads measures recovery from IQ; orbit shows what boards of each speed "
                + "find; flags tries the detector on interference, and gateware tries the simulated FPGA beside it; "
                + "power estimates the current at each load, with and without sleep; reports sets the "
                + "payloads from a board's reports beside a search; garbage gives noise, LoRa and FSK to the "
                + "search of a whole band."
        );
        _output = Text("--output", "FOLDER", "Where the results go. [default: study]");
        _quick = Flag("--quick", "A small part of it, in seconds.");
        _seed = SeedOption();
    }

    private enum Topic
    {
        Paper,
        Air,
        Payloads,
        Orbit,
        Flags,
        Gateware,
        Power,
        Reports,
        Garbage,
    }

    protected override int Run(ParseResult parsed)
    {
        string folder = OutputFolder.Make(parsed.GetValue(_output) ?? "study");
        DateTime began = DateTime.UtcNow;
        string[] earlierFiles = Directory.GetFiles(folder);
        using (ProgressLine progress = Context.NewProgress())
        {
            void OnProgress(int done, int all) => progress.Report(done, "passes", (double)done / all);
            var campaign = new Campaign(folder, parsed.GetValue(_quick), parsed.GetValue(_seed)!.Value, OnProgress);
            Run(parsed.GetValue(_topic) ?? Topic.Paper, campaign);
        }

        string[] replaced = [.. earlierFiles.Where(file => File.GetLastWriteTimeUtc(file) >= began).Order()];
        if (replaced.Length > 0)
            Context.Messages.WriteLine($"This replaced an earlier run: {string.Join(", ", replaced)}.");
        Context.Report.WriteLine($"The tables and figures are in {folder}.");
        return Cli.Done;
    }

    private void Run(Topic topic, Campaign campaign)
    {
        switch (topic)
        {
            case Topic.Air:
                AirStudy.Run(campaign);
                break;
            case Topic.Payloads:
                PayloadStudy.Run(campaign);
                break;
            case Topic.Orbit:
                OrbitStudy.Run(campaign);
                break;
            case Topic.Flags or Topic.Gateware:
                FlagStudy.Run(campaign, withGateware: topic == Topic.Gateware);
                break;
            case Topic.Power:
                PowerStudy.Run(campaign);
                break;
            case Topic.Reports:
                ReportStudy.Run(campaign);
                break;
            case Topic.Garbage:
                GarbageStudy.Run(campaign);
                break;
            default:
                Context.Messages.WriteLine(campaign.IsQuick ? PaperStudy.QuickSubset : PaperStudy.Subset);
                PaperStudy.Run(campaign);
                break;
        }
    }
}
