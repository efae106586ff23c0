using System.CommandLine;
using OnboardDecoder.Pipelines;

namespace OnboardDecoder.Harness;

internal sealed class DemoVerb : Verb
{
    private readonly Option<string?> _plot;
    private readonly PlotSpanOption _plotSpan;

    public DemoVerb(Terminal terminal)
        : base("demo", "Decode a busy simulated pass in orbit, and set the frames found against those sent.", terminal)
    {
        _plot = OutputOption("--plot", "FILE.png", "Where the picture goes. [default: demo.png]");
        _plotSpan = new PlotSpanOption(this, plot: null);
    }

    protected override int Run(ParseResult parsed)
    {
        DemoPipeline.Run(Context, parsed.GetValue(_plot) ?? "demo.png", _plotSpan.Read(parsed));
        return Cli.Done;
    }
}
