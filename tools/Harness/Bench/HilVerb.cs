using System.CommandLine;
using OnboardDecoder.Firmware;
using OnboardDecoder.Pipelines;

namespace OnboardDecoder.Harness;

internal sealed class HilVerb : Verb
{
    private readonly PortOptions _port;
    private readonly DecoderOptions _decoder;
    private readonly KnownOption _known;
    private readonly EffortOption _effort;
    private readonly Option<bool> _realTime;
    private readonly Option<string?> _junit;

    public HilVerb(Terminal terminal)
        : base(
            "hil",
            "Replay a matrix into a board over its UART, and compare its frames with the desktop's. Exits 1 "
                + "on a difference or a loss.",
            terminal
        )
    {
        _port = new PortOptions(this);
        _decoder = new DecoderOptions(this, maxMatrices: 1, offersTable: false);
        _known = new KnownOption(this);
        _effort = new EffortOption(this);
        _realTime = Flag("--real-time", "Send a slot every 102.4 ms, instead of as fast as the board takes them.");
        _junit = OutputOption("--junit", "FILE", "Also write the result as JUnit XML.");
    }

    protected override int Run(ParseResult parsed)
    {
        using DecodeJob job = _decoder.Open(parsed);
        var pipeline = new HilPipeline(Context, job)
        {
            Name = _decoder.Matrices(parsed)[0],
            Known = _known.Read(parsed, job),
            Effort = _effort.Read(parsed, job.Settings) ?? Effort.Full,
            RealTime = parsed.GetValue(_realTime),
            JUnitPath = parsed.GetValue(_junit),
        };
        return StatusOfCheck(pipeline.Run(() => _port.Open(parsed)));
    }
}
