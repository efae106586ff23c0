using System.CommandLine;
using OnboardDecoder.Recordings;
using OnboardDecoder.Study;

namespace OnboardDecoder.Harness;

internal sealed class StudyVerb : Verb
{
    private readonly Option<string?> _output;
    private readonly Option<bool> _quick;
    private readonly Option<int?> _seed;

    public StudyVerb(Terminal terminal)
        : base("study", "Run the paper's campaign on all cores, and write its CSV files and figures.", terminal)
    {
        _output = Text("--output", "FOLDER", "Where the results go. [default: study]");
        _quick = Flag("--quick", "A small part of it, in seconds.");
        _seed = SeedOption();
    }

    protected override int Run(ParseResult parsed)
    {
        string folder = OutputFile.MakeFolder(parsed.GetValue(_output) ?? "study");
        using (var progress = new Progress(Terminal))
        {
            var campaign = new Campaign(folder, parsed.GetValue(_quick), parsed.GetValue(_seed)!.Value, (done, all) => progress.Report(done, "passes", (double)done / all));
            Terminal.Messages.WriteLine(campaign.IsQuick ? PaperStudy.QuickSubset : PaperStudy.Subset);
            PaperStudy.Run(campaign);
        }

        Terminal.Output.WriteLine($"The tables and figures are in {folder}.");
        return Cli.Done;
    }
}
