using System.CommandLine;
using OnboardDecoder.Bench;

namespace OnboardDecoder.Harness;

internal sealed class PortOptions(Verb verb, bool required = true)
{
    public const int SlowestBaud = 300;
    public const int FastestBaud = 5_000_000;

    private readonly Option<string?> _port = verb.Text(
        "--port",
        "PORT",
        "The serial port on the board's link, such as COM5 or /dev/ttyUSB1, or tcp://HOST:PORT for a shared one.",
        required
    );
    private readonly Option<int?> _baud = verb.Number<int>(
        "--baud",
        "The port's speed.",
        SlowestBaud,
        FastestBaud,
        SerialLine.DefaultBaud
    );

    public bool IsGiven(ParseResult parsed) => parsed.GetValue(_port) != null;

    public string Name(ParseResult parsed) => parsed.GetValue(_port)!;

    /// <summary>Opens a line that names each reset of the board in a message.</summary>
    public SerialLine Open(ParseResult parsed)
    {
        SerialLine line = OpenQuietly(parsed);
        line.NameResets(verb.Context.Messages);
        return line;
    }

    /// <summary>For a verb that shows resets among its own output.</summary>
    public SerialLine OpenQuietly(ParseResult parsed) => new(Name(parsed), parsed.GetValue(_baud)!.Value);
}
