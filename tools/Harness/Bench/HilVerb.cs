using System.CommandLine;
using OnboardDecoder.Bench;
using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Harness;

internal sealed class HilVerb : Verb
{
    private const int MaxSlots = 1_000_000;

    private readonly PortOptions _port;
    private readonly DecoderOptions _decoder;
    private readonly KnownOption _known;
    private readonly EffortOption _effort;
    private readonly Option<bool> _realTime;
    private readonly Option<string?> _junit;

    public HilVerb(Terminal terminal)
        : base(
            "hil",
            "Replay a matrix into a board over its UART, and compare its frames with the desktop's. Exits 1 on a difference or a loss.",
            terminal
        )
    {
        _port = new PortOptions(this);
        _decoder = new DecoderOptions(this, maxMatrices: 1, offersTable: false);
        _known = new KnownOption(this);
        _effort = new EffortOption(this);
        _realTime = Flag("--real-time", "Send a slot every 102.4 ms, instead of as fast as the board takes them.");
        _junit = Text("--junit", "FILE", "Also write the result as JUnit XML.");
    }

    protected override int Run(ParseResult parsed)
    {
        OutputFile.RequireDistinct([.. _decoder.Inputs(parsed), _known.Path(parsed)], parsed.GetValue(_junit));
        using DecodeJob job = _decoder.Open(parsed);
        FlagMatrix matrix = job.Load(0, MaxSlots);
        using OutputFile? junit = OutputFile.Optional(parsed.GetValue(_junit));
        using SerialLine line = _port.Open(parsed);
        HilReport report;
        using (var progress = new Progress(Terminal))
        {
            report = new HilRun(new BoardClient(line, Terminal.Stop), job.Settings, matrix)
            {
                Known = _known.Read(parsed, job),
                Effort = _effort.Read(parsed, job.Settings) ?? Effort.Full,
                RealTime = parsed.GetValue(_realTime),
                OnSlot = slot => progress.Report(slot, "slots sent", Math.Min(1, (double)slot / matrix.Slots)),
            }.Run();
        }

        report.WriteSummary(Terminal.Output);
        if (junit != null)
            report.WriteJUnit(junit.Stream, _decoder.Matrices(parsed)[0]);
        junit?.Commit();
        return report.Passed ? Cli.Done : Cli.CheckFailed;
    }
}
