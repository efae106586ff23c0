using System.CommandLine;
using OnboardDecoder.Pipelines;
using OnboardDecoder.Profiling;

namespace OnboardDecoder.Harness;

internal sealed class CostVerb : Verb
{
    private readonly DecoderOptions _decoder;
    private readonly KnownOption _known;
    private readonly BoardModelOptions _board;

    public CostVerb(Terminal terminal)
        : base(
            "cost",
            "Count the IL instructions and the memory that the firmware spends on a matrix, as JSON.",
            terminal
        )
    {
        _decoder = new DecoderOptions(this);
        _known = new KnownOption(this);
        _board = new BoardModelOptions(this);
    }

    protected override int Run(ParseResult parsed)
    {
        using DecodeJob job = _decoder.Open(parsed);
        BoardModel board = _board.Read(parsed, job.Settings);
        Cost cost = CostMeter.MeasureOn(board, job.Settings, job.Channels, _known.Read(parsed, job));
        job.EndProgress();
        Context.Report.WriteLine(cost.ToJson());
        return StatusOfStream();
    }
}
