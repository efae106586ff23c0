using System.CommandLine;
using OnboardDecoder.Pipelines;
using OnboardDecoder.Profiling;

namespace OnboardDecoder.Harness;

internal sealed class CostVerb : Verb
{
    private readonly DecoderOptions _decoder;
    private readonly KnownOption _known;
    private readonly BoardModelOptions _board;
    private readonly SleepOption _sleep;

    public CostVerb(Terminal terminal)
        : base(
            "cost",
            "Count the IL instructions and the memory that the firmware spends on a matrix, and estimate the share "
                + "of the time that it is busy and awake, as JSON.",
            terminal
        )
    {
        _decoder = new DecoderOptions(this);
        _known = new KnownOption(this);
        _board = new BoardModelOptions(this);
        _sleep = new SleepOption(this);
    }

    protected override int Run(ParseResult parsed)
    {
        int sleepSlots = parsed.GetValue(_sleep.Option) ?? 0;
        const string KeepsAwake = "does not go with --sleep-slots: a host that names frames keeps the board awake.";
        if (sleepSlots != 0)
            Refuse(parsed, KeepsAwake, _known.Option);

        using DecodeJob job = _decoder.Open(parsed);
        BoardModel board = _board.Read(parsed, job.Settings) with { SleepSlots = sleepSlots };
        Cost cost = CostMeter.MeasureOn(board, job.Settings, job.Channels, _known.Read(parsed, job));
        job.EndProgress();
        Context.Report.WriteLine(cost.ToJson());
        return StatusOfStream();
    }
}
