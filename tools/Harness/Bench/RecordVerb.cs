using System.CommandLine;
using OnboardDecoder.Bench;
using OnboardDecoder.Firmware;
using OnboardDecoder.Pipelines;

namespace OnboardDecoder.Harness;

internal sealed class RecordVerb : Verb
{
    private readonly PortOptions _port;
    private readonly Option<int?> _channel;
    private readonly Option<double?> _seconds;
    private readonly Option<string?> _output;

    public RecordVerb(Terminal terminal)
        : base(
            "record",
            "Record the flags that a board's concentrator hears, as a matrix for decode and hil.",
            terminal
        )
    {
        _port = new PortOptions(this);
        _channel = Number<int>("--channel", "The channel to record.", 0, MemoryPlan.MaxChannels - 1, 0);
        _seconds = SecondsOption();
        _output = RowsOption("matrix");
    }

    protected override int Run(ParseResult parsed)
    {
        TimeSpan? duration = parsed.GetValue(_seconds) is double seconds ? TimeSpan.FromSeconds(seconds) : null;
        using SerialLine line = _port.Open(parsed);
        RecordPipeline.Run(Context, line, parsed.GetValue(_channel)!.Value, parsed.GetValue(_output), duration);
        return Cli.Done;
    }
}
