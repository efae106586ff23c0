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
        _found = Path("FOUND", "Frames as decode prints them in CSV; - for standard input.");
        _truth = Path("TRUTH", "The frames that were sent, in the same form.");
        _slack = Number<int>("--slack", "Slots and columns by which a frame may be off. Use 1 for real air.", 0, 8, 0);
    }

    protected override int Run(ParseResult parsed)
    {
        using InputFile found = Terminal.Open(parsed.GetRequiredValue(_found)),
            truth = Terminal.Open(parsed.GetRequiredValue(_truth));
        Score score = Score.Of(FrameFile.Read(found), FrameFile.Read(truth), parsed.GetValue(_slack)!.Value);
        Terminal.Output.WriteLine("tp,fp,fn,f1,lengths_within_2");
        Terminal.Output.WriteLine(
            $"{score.TruePositives},{score.FalsePositives},{score.FalseNegatives},{score.F1:F4},{score.CloseLengthShare:F4}"
        );
        return Cli.Done;
    }
}
