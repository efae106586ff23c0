using System.CommandLine;
using OnboardDecoder.Pipelines;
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
        _found = InputPath("FOUND", "Frames as decode or recover prints them in CSV; - for standard input.");
        _truth = InputPath(
            "TRUTH",
            "The frames that were sent, in the same form. If both have payloads, those are compared."
        );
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
        var foundFile = new PeekedFile(found);
        var truthFile = new PeekedFile(truth);
        if (PayloadScore.HasPayloads(foundFile) && PayloadScore.HasPayloads(truthFile))
        {
            Print(PayloadScore.Of(foundFile.Whole, truthFile.Whole));
            Context.Report.Flush();
            Context.Messages.WriteLine("Both files have payloads, so those were compared.");
            return Cli.Done;
        }

        List<Frame> foundFrames = FrameFile.Read(foundFile.Whole);
        List<Frame> sentFrames = FrameFile.Read(truthFile.Whole);
        int slack = parsed.GetValue(_slack)!.Value;

        Score score = Score.Of(foundFrames, sentFrames, slack);
        Print(score);
        if (slack < AirSlack)
            MentionSlack(score, Score.Of(foundFrames, sentFrames, AirSlack));
        return Cli.Done;
    }

    private void Print(Score score)
    {
        Context.Report.WriteLine("tp,fp,fn,f1,lengths_within_2");
        Context.Report.WriteLine(
            $"{score.TruePositives},{score.FalsePositives},{score.FalseNegatives},"
                + $"{score.F1:F4},{score.CloseLengthShare:F4}"
        );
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
