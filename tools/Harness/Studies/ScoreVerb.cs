using System.CommandLine;
using OnboardDecoder.Recordings;
using OnboardDecoder.Simulation;

namespace OnboardDecoder.Harness;

internal sealed class ScoreVerb : Verb
{
    private readonly Argument<string> _found;
    private readonly Argument<string> _truth;
    private readonly Option<int?> _slack;

    public ScoreVerb(Terminal terminal)
        : base("score", "Print true positives, false positives, false negatives and F1, as CSV.", terminal)
    {
        _found = InputPath("FOUND", "Frames as decode prints them in CSV; - for standard input.");
        _truth = InputPath("TRUTH", "The frames that were sent, in the same form.");
        _slack = Number<int>(
            "--slack",
            "Slots and columns by which a frame may be off. Use 1 for real air.",
            least: 0,
            most: 8,
            standard: 0
        );
    }

    protected override int Run(ParseResult parsed)
    {
        using InputFile found = Context.OpenInput(parsed.GetRequiredValue(_found));
        using InputFile truth = Context.OpenInput(parsed.GetRequiredValue(_truth));
        Score score = Score.Of(FrameFile.Read(found), FrameFile.Read(truth), parsed.GetValue(_slack)!.Value);
        Context.Report.WriteLine("tp,fp,fn,f1,lengths_within_2");
        Context.Report.WriteLine(
            $"{score.TruePositives},{score.FalsePositives},{score.FalseNegatives},"
                + $"{score.F1:F4},{score.CloseLengthShare:F4}"
        );
        return Cli.Done;
    }
}
