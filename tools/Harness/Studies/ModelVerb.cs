using System.CommandLine;
using OnboardDecoder.Simulation;
using OnboardDecoder.Study;

namespace OnboardDecoder.Harness;

internal sealed class ModelVerb : Verb
{
    private readonly Option<int?> _frames;
    private readonly Option<int?> _fragments;
    private readonly Option<int?> _slots;
    private readonly Option<int?> _columns;
    private readonly Option<Configuration?> _configuration;

    public ModelVerb(Terminal terminal)
        : base(
            "model",
            "Print the paper's analytical chances that an ordinary gateway "
                + "receives a header, a payload and a whole frame.",
            terminal
        )
    {
        _frames = Number("--frames", "Frames sent. Without it, 500 to 3,300 in steps of 100.", 0, 1_000_000_000);
        _fragments = Number("--fragments", "Their length. Without it, 10 to 90 in steps of 20.", 1, 255);
        _slots = Number<int>("--slots", "The slots that they are spread over.", 1, 1_000_000_000, 1000);
        _columns = Number<int>(
            "--columns",
            "The OBWs that they are spread over: 35 in a DR8 grid, 280 in its channel.",
            2,
            100_000,
            35
        );
        _configuration = Choice<Configuration>(
            "--configuration",
            "Robust has 3 headers and code rate 1/3; fast has 2 and 2/3. [default: both]"
        );
    }

    protected override int Run(ParseResult parsed)
    {
        IEnumerable<string> rows = PaperStudy.ModelRows(
            parsed.GetValue(_configuration) is Configuration one ? [one] : Enum.GetValues<Configuration>(),
            parsed.GetValue(_frames) is int frames ? [frames] : PaperStudy.Loads,
            parsed.GetValue(_fragments) is int fragments ? [fragments] : PaperStudy.Lengths,
            parsed.GetValue(_slots)!.Value,
            parsed.GetValue(_columns)!.Value
        );
        foreach (string row in rows.Prepend(PaperStudy.ModelHeader))
            Terminal.Output.WriteLine(row);
        return Cli.Done;
    }
}
