using System.CommandLine;
using OnboardDecoder.Recordings;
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
        _image = Path("IMAGE", "A file that obdec image made.");
        _port = Text("--port", "PORT", "The board's USB or programming port.", required: true);
        _target = Text(
            "--target",
            "NAME",
            $"nanoff's name for the runtime. [default: {DeploymentImage.DefaultTarget(Chip.Esp32)} or {DeploymentImage.DefaultTarget(Chip.Esp32S3)}]"
        );
        _runtime = Flag("--install-runtime", "First erase the whole flash and install nanoCLR, as a new board needs.");
        _dryRun = Flag("--dry-run", "Print the commands, and run none.");
        _nanoff = Text("--nanoff", "PATH", "nanoff, if it is not on the PATH.");
    }

    protected override int Run(ParseResult parsed)
    {
        string image = parsed.GetRequiredValue(_image);
        Chip chip = DeploymentImage.Identify(image);
        string target = parsed.GetValue(_target) ?? DeploymentImage.DefaultTarget(chip);
        if (!DeploymentImage.Suits(target, chip))
        {
            throw new InputException(
                image,
                $"it was built for the {chip}, and {target} is another chip. Build it again with --chip."
            );
        }

        string[] board = ["--target", target, "--serialport", parsed.GetRequiredValue(_port)!];
        List<string[]> commands =
        [
            [
                .. board,
                "--deploy",
                "--image",
                System.IO.Path.GetFullPath(image),
                "--address",
                DeploymentImage.Address(chip),
            ],
        ];
        if (parsed.GetValue(_runtime))
            commands.Insert(0, [.. board, "--masserase", "--update"]);

        ExternalProgram nanoff = ExternalProgram.Nanoff(parsed.GetValue(_nanoff));
        foreach (string[] command in commands)
        {
            Terminal.Output.WriteLine(nanoff.Show(command));
            Terminal.Output.Flush();
            if (
                !parsed.GetValue(_dryRun)
                && nanoff.Require().Run(command, Terminal.Stop, Terminal.Messages.WriteLine).Status
                    is int status
                        and not 0
            )
            {
                Terminal.Messages.WriteLine(
                    $"obdec: nanoff failed with status {status}, so the image is not on the board."
                );
                return Cli.CheckFailed;
            }
        }

        return Cli.Done;
    }
}
