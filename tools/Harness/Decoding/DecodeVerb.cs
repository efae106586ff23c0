using System.CommandLine;
using OnboardDecoder.Pipelines;
using OnboardDecoder.Plots;
using OnboardDecoder.Recordings;
using OnboardDecoder.Solvers;

namespace OnboardDecoder.Harness;

internal sealed class DecodeVerb : Verb
{
    private const double SecondsInADay = 86_400;
    private const double UsualTimeLimitSeconds = 20;

    private readonly DecoderOptions _decoder;
    private readonly KnownOption _known;
    private readonly Option<double?> _timeLimit;
    private readonly BoardModelOptions _board;
    private readonly Option<FrameFormat?> _format;
    private readonly Option<string?> _output;
    private readonly Option<string?> _capture;
    private readonly Option<string?> _plot;
    private readonly PlotSpanOption _plotSpan;

    public DecodeVerb(Terminal terminal)
        : base("decode", "Find the frames in a matrix of busy flags, by running it through the firmware.", terminal)
    {
        _decoder = new DecoderOptions(this, offersSolvers: true);
        _known = new KnownOption(this);
        _timeLimit = Number<double>(
            "--time-limit",
            "Seconds that cover may spend on a channel.",
            0,
            SecondsInADay,
            UsualTimeLimitSeconds
        );
        _board = new BoardModelOptions(this);
        _format = Choice<FrameFormat>("--format", "CSV (the default) or JSON Lines.");
        _output = RowsOption("frames");
        _capture = OutputOption("--capture", "FILE", "Also write the raw KISS bytes that left the firmware.");
        _plot = OutputOption("--plot", "FILE.png", "Also draw a span of the first channel, with the found frames.");
        _plotSpan = new PlotSpanOption(this, _plot, MatrixPlot.MaxSeconds);
    }

    protected override int Run(ParseResult parsed)
    {
        Method method = _decoder.Settings.MethodOf(parsed);
        if (method is Method.Ilp or Method.Cover)
        {
            const string Reason = "does not go with ilp or cover, which run on the ground and have no link.";
            Refuse(parsed, Reason, [.. _board.All, _capture]);
        }

        if (method != Method.Cover)
            Refuse(parsed, "is for --method cover.", _timeLimit);

        using DecodeJob job = _decoder.Open(parsed);
        var pipeline = new DecodePipeline(Context, job)
        {
            Method = method,
            Board = _board.Read(parsed, job.Settings),
            Known = _known.Read(parsed, job),
            TimeLimit = TimeSpan.FromSeconds(parsed.GetValue(_timeLimit)!.Value),
            Format = parsed.GetValue(_format) ?? FrameFormat.Csv,
            OutputPath = parsed.GetValue(_output),
            CapturePath = parsed.GetValue(_capture),
            PlotPath = parsed.GetValue(_plot),
            PlotSpan = _plotSpan.Read(parsed),
        };
        pipeline.Run();
        return StatusOfStream();
    }
}
