using System.CommandLine;
using OnboardDecoder.Profiling;

namespace OnboardDecoder.Harness;

internal sealed class CostVerb : Verb
{
    private readonly DecoderOptions _decoder;
    private readonly KnownOption _known;
    private readonly Option<int?> _baud;

    public CostVerb(Terminal terminal)
        : base("cost", "Count the IL instructions and the memory that the firmware spends on a matrix, as JSON.", terminal)
    {
        _decoder = new DecoderOptions(this);
        _known = new KnownOption(this);
        _baud = DecodeVerb.BaudOption(this);
    }

    protected override int Run(ParseResult parsed)
    {
        using DecodeJob job = _decoder.Open(parsed);
        Terminal.Output.WriteLine(CostMeter.Measure(job.Settings, job.Channels, parsed.GetValue(_baud), _known.Read(parsed, job)).ToJson());
        return Cli.Done;
    }
}
