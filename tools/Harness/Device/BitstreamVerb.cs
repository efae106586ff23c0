using System.CommandLine;
using OnboardDecoder.Gateware;
using OnboardDecoder.Pipelines;

namespace OnboardDecoder.Harness;

internal sealed class BitstreamVerb : Verb
{
    private readonly Argument<string> _file;
    private readonly Option<int?> _seed;

    public BitstreamVerb(Terminal terminal)
        : base("bitstream", "Build the concentrator's gateware for an iCEBreaker, and check its timing.", terminal)
    {
        _file = Path("FILE", "The file to write, such as concentrator.bin; - for standard output.");
        _seed = Number<int>(
            "--seed",
            "Where the placer starts. Try another if your version of the tools misses timing.",
            1,
            int.MaxValue,
            Bitstream.StandardSeed
        );
    }

    protected override int Run(ParseResult parsed)
    {
        Bitstream Build() => Bitstream.Build(parsed.GetValue(_seed)!.Value, Context.Messages.WriteLine, Context.Stop);
        return StatusOfCheck(BitstreamPipeline.Run(Context, parsed.GetRequiredValue(_file), Build));
    }
}
