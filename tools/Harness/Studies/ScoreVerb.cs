using System.CommandLine;
using OnboardDecoder.Recordings;
using OnboardDecoder.Simulation;

namespace OnboardDecoder.Harness;

internal sealed class ScoreVerb : Verb
{
    // A frame of real air that straddles two slots or two columns may be reported in either.
    private const int AirSlack = 1;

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
        List<Frame> foundFrames = FrameFile.Read(found);
        List<Frame> sentFrames = FrameFile.Read(truth);
        int slack = parsed.GetValue(_slack)!.Value;

        Score score = Score.Of(foundFrames, sentFrames, slack);
        Context.Report.WriteLine("tp,fp,fn,f1,lengths_within_2");
        Context.Report.WriteLine(
            $"{score.TruePositives},{score.FalsePositives},{score.FalseNegatives},"
                + $"{score.F1:F4},{score.CloseLengthShare:F4}"
        );
        if (slack < AirSlack)
            MentionSlack(score, Score.Of(foundFrames, sentFrames, AirSlack));
        return Cli.Done;
    }

    private void MentionSlack(Score exact, Score lenient)
    {
        if (lenient.TruePositives <= exact.TruePositives)
            return;

        Context.Report.Flush();
        Context.Messages.WriteLine(
            $"With --slack {AirSlack}, {lenient.TruePositives:N0} frames would match instead of "
                + $"{exact.TruePositives:N0}, and F1 would be {lenient.F1:F4}. "
                + "Use it for real air, where a frame can lie between two slots or two columns."
        );
    }
}
