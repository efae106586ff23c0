using System.CommandLine;
using OnboardDecoder.Pipelines;
using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Harness;

internal sealed class FlashVerb : Verb
{
    private readonly Argument<string> _image;
    private readonly Option<string?> _port;
    private readonly Option<string?> _target;
    private readonly Option<bool> _runtime;
    private readonly Option<bool> _dryRun;
    private readonly Option<string?> _nanoff;

    public FlashVerb(Terminal terminal)
        : base("flash", "Flash an image through nanoff, at the address of the chip that it was built for.", terminal)
    {
        string defaults = string.Join(" or ", Enum.GetValues<Chip>().Select(DeploymentImage.DefaultTarget));
        _image = InputPath("IMAGE", "A file that obdec image made.");
        _port = Text("--port", "PORT", "The board's USB or programming port.", required: true);
        _target = Text("--target", "NAME", $"nanoff's name for the runtime. [default: {defaults}]");
        _runtime = Flag("--install-runtime", "First erase the whole flash and install nanoCLR, as a new board needs.");
        _dryRun = Flag("--dry-run", "Print the commands, and run none.");
        _nanoff = Text("--nanoff", "PATH", "nanoff, if it is not on the PATH.");
    }

    protected override int Run(ParseResult parsed)
    {
        ExternalProgram nanoff = ExternalProgram.Nanoff(parsed.GetValue(_nanoff));
        var pipeline = new FlashPipeline(Context, nanoff, parsed.GetRequiredValue(_port)!)
        {
            Target = parsed.GetValue(_target),
            InstallsRuntime = parsed.GetValue(_runtime),
            IsDryRun = parsed.GetValue(_dryRun),
        };
        return StatusOfCheck(pipeline.Run(parsed.GetRequiredValue(_image)));
    }
}
