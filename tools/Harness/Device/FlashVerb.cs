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
    private readonly Option<string?> _runtimeVersion;
    private readonly Option<bool> _dryRun;
    private readonly Option<string?> _nanoff;

    public FlashVerb(Terminal terminal)
        : base("flash", "Check the chip, turn its Wi-Fi off, and flash an image through nanoff.", terminal)
    {
        string defaults = string.Join(" or ", Enum.GetValues<Chip>().Select(DeploymentImage.DefaultTarget));
        _image = InputPath("IMAGE", "A file that obdec image made.");
        _port = Text("--port", "PORT", "The board's USB or programming port.", required: true);
        _target = Text("--target", "NAME", $"nanoff's name for the runtime. [default: {defaults}]");
        _runtime = Flag("--install-runtime", "First erase the whole flash and install nanoCLR, as a new board needs.");
        _runtimeVersion = Text(
            "--fwversion",
            "VERSION",
            $"The version of nanoCLR to install, or {RuntimeVersion.Latest}. "
                + $"[default: a {RuntimeVersion.Series} that loads the image]"
        );
        _dryRun = Flag("--dry-run", "Print the commands, and run none.");
        _nanoff = Text("--nanoff", "PATH", "nanoff, if it is not on the PATH.");
    }

    protected override int Run(ParseResult parsed)
    {
        ExternalProgram nanoff = ExternalProgram.Nanoff(parsed.GetValue(_nanoff));
        var pipeline = new FlashPipeline(Context, nanoff, parsed.GetRequiredValue(_port)!)
        {
            Target = parsed.GetValue(_target),
            Runtime = parsed.GetValue(_runtimeVersion),
            InstallsRuntime = parsed.GetValue(_runtime),
            IsDryRun = parsed.GetValue(_dryRun),
        };
        return StatusOfCheck(pipeline.Run(parsed.GetRequiredValue(_image)));
    }
}
