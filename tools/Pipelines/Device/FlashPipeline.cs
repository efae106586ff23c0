using OnboardDecoder.Recordings;
using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Pipelines;

/// <summary>Has nanoff write an image to a board, at the address of the chip that it was built for.</summary>
internal sealed class FlashPipeline(RunContext run, ExternalProgram nanoff, string port)
{
    /// <summary>nanoff's name for the runtime, or null for the chip's usual one.</summary>
    public string? Target { get; init; }

    public bool InstallsRuntime { get; init; }

    public bool IsDryRun { get; init; }

    /// <summary>Returns whether the image is on the board, or would have been sent to it.</summary>
    public bool Run(string image)
    {
        foreach (string[] command in Commands(image))
        {
            run.Report.WriteLine(nanoff.Show(command));
            run.Report.Flush();
            if (IsDryRun)
                continue;

            int status = nanoff.Require().Run(command, run.Stop, run.Messages.WriteLine).Status;
            if (status != 0)
            {
                run.Messages.WriteLine($"obdec: nanoff failed with status {status}, so the image is not on the board.");
                return false;
            }
        }

        return true;
    }

    private List<string[]> Commands(string image)
    {
        Chip chip = DeploymentImage.Identify(image);
        string target = Target ?? DeploymentImage.DefaultTarget(chip);
        if (!DeploymentImage.Suits(target, chip))
        {
            string cause = $"it was built for the {chip}, and {target} is another chip. Build it again with --chip.";
            throw new InputException(image, cause);
        }

        string[] board = ["--target", target, "--serialport", port];
        string[] install = [.. board, "--masserase", "--update"];
        string[] deploy =
        [
            .. board,
            "--deploy",
            "--image",
            Path.GetFullPath(image),
            "--address",
            DeploymentImage.Address(chip),
        ];
        return InstallsRuntime ? [install, deploy] : [deploy];
    }
}
