using System.CommandLine;
using OnboardDecoder.Bench;
using OnboardDecoder.Pipelines;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Harness;

internal sealed class MonitorVerb : Verb
{
    private readonly Argument<string[]> _input;
    private readonly PortOptions _port;
    private readonly Option<double?> _seconds;
    private readonly Option<FrameFormat?> _format;
    private readonly Option<string?> _capture;
    private readonly Option<string?> _pcap;
    private readonly Option<string?> _plot;
    private readonly PlotSpanOption _plotSpan;
    private readonly Option<bool> _timestamps;
    private readonly Option<string?> _serve;

    public MonitorVerb(Terminal terminal)
        : base("monitor", "Show the packets on a live port or in a capture, and record them.", terminal)
    {
        _input = InputPaths(
            "CAPTURE",
            "Raw KISS bytes, as --capture writes them; - for standard input. Give this or --port.",
            0,
            1
        );
        _port = new PortOptions(this, required: false);
        _seconds = SecondsOption();
        _format = Choice<FrameFormat>("--format", "Print only the frames, as decode does, in the order they came.");
        _capture = OutputOption("--capture", "FILE", "Record the raw bytes.");
        _pcap = OutputOption("--pcap", "FILE", "Record the sound packets for Wireshark.");
        _plot = OutputOption(
            "--plot",
            "FILE.png",
            "At the end, draw the pass: its frames, effort, slot time and losses."
        );
        _plotSpan = new PlotSpanOption(this, _plot);
        _timestamps = Flag(
            "--timestamps",
            "Keep the times in --capture, so that it replays with utc. On a capture, use those of gr-satellites."
        );
        _serve = Text(
            "--serve",
            "[ADDRESS:]PORT",
            "Offer the link as KISS over TCP. Clients can command the board, so the default address is loopback."
        );
    }

    protected override int Run(ParseResult parsed)
    {
        string? path = parsed.GetValue(_input)?.FirstOrDefault();
        bool hasCapture = path != null;
        if (hasCapture == _port.IsGiven(parsed))
            throw new InputException("Give either a capture or --port.");
        if (hasCapture)
            Refuse(parsed, "needs --port, since only a live link can be shared.", _serve);

        var pipeline = new MonitorPipeline(Context)
        {
            Format = parsed.GetValue(_format),
            CapturePath = parsed.GetValue(_capture),
            PcapPath = parsed.GetValue(_pcap),
            PlotPath = parsed.GetValue(_plot),
            PlotSpan = _plotSpan.Read(parsed),
            UsesTimestamps = parsed.GetValue(_timestamps),
            ServeAt = parsed.GetValue(_serve) is string address ? TcpAddress.Parse(address) : null,
            Duration = parsed.GetValue(_seconds) is double seconds ? TimeSpan.FromSeconds(seconds) : null,
        };
        if (path != null)
        {
            pipeline.Watch(path);
        }
        else
        {
            using SerialLine line = _port.OpenQuietly(parsed);
            pipeline.Watch(line);
        }

        return Cli.Done;
    }
}
