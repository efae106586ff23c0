using System.CommandLine;
using OnboardDecoder.Pipelines;

namespace OnboardDecoder.Harness;

internal sealed class HilVerb : Verb
{
    private const string KnownNeedsTheLink =
        "cannot be used with --concentrator-port, since a telecommand cannot be timed to a slot of the SPI bus.";

    private readonly PortOptions _port;
    private readonly Option<string?> _concentratorPort;
    private readonly DecoderOptions _decoder;
    private readonly KnownOption _known;
    private readonly EffortOption _effort;
    private readonly Option<bool> _realTime;
    private readonly Option<bool> _strict;
    private readonly Option<bool> _allowEmpty;
    private readonly Option<string?> _output;
    private readonly Option<string?> _capture;
    private readonly Option<string?> _junit;
    private readonly Option<string?> _plot;

    public HilVerb(Terminal terminal)
        : base(
            "hil",
            "Replay a matrix into a board, over its UART or through its concentrator, and compare its frames with the "
                + "desktop's. Exits 1 on a difference or a loss.",
            terminal
        )
    {
        _port = new PortOptions(this);
        _concentratorPort = Text(
            "--concentrator-port",
            "PORT",
            "The concentrator's USB serial port. The matrix goes there in real time, and reaches the board over SPI."
        );
        _decoder = new DecoderOptions(this, offersTable: false);
        _known = new KnownOption(this);
        _effort = new EffortOption(this);
        _realTime = Flag("--real-time", "Send a slot every 102.4 ms, instead of as fast as the board takes them.");
        _strict = Flag("--strict", "Fail if a byte is lost or damaged, even though it is sent again.");
        _allowEmpty = Flag("--allow-empty", "Let a run pass that compares no frames.");
        _output = OutputOption(
            "--output",
            "FILE",
            "Write the board's frames here, as they come. Flags from a pipe print them anyway."
        );
        _capture = OutputOption("--capture", "FILE", "Also write the raw KISS bytes that came from the board.");
        _junit = OutputOption("--junit", "FILE", "Also write the result as JUnit XML.");
        _plot = OutputOption("--plot", "FILE.png", "Also draw the latencies.");
    }

    protected override int Run(ParseResult parsed)
    {
        string[] matrices = _decoder.Matrices(parsed);
        var pipeline = new HilPipeline(Context)
        {
            Name = string.Join(' ', matrices),
            IsLive = matrices.Any(Context.IsStream),
            BoardPort = _port.Name(parsed),
            ConcentratorPort = parsed.GetValue(_concentratorPort),
            Effort = parsed.GetValue(_effort.Option),
            RealTime = parsed.GetValue(_realTime),
            IsStrict = parsed.GetValue(_strict),
            AllowsNoFrames = parsed.GetValue(_allowEmpty),
            KnownPath = parsed.GetValue(_known.Option),
            OutputPath = parsed.GetValue(_output),
            CapturePath = parsed.GetValue(_capture),
            JUnitPath = parsed.GetValue(_junit),
            PlotPath = parsed.GetValue(_plot),
        };
        if (!_decoder.Settings.IsAir(parsed))
            Refuse(parsed, SettingsOptions.OnlyForAir, _effort.Option, _known.Option);
        if (pipeline.ConcentratorPort != null)
            Refuse(parsed, KnownNeedsTheLink, _known.Option);
        return StatusOfCheck(pipeline.Run(() => _decoder.Open(parsed), () => _port.Open(parsed)));
    }
}
