using OnboardDecoder.Recordings;
using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Pipelines;

/// <summary>Has nanoff write an image to a board, at the address of the chip that it was built for.</summary>
internal sealed class FlashPipeline(RunContext run, ExternalProgram nanoff, string port)
{
    private const string Unchanged = "The chip is unchanged.";

    /// <summary>nanoff's name for the runtime, or null for the chip's usual one.</summary>
    public string? Target { get; init; }

    public bool InstallsRuntime { get; init; }

    public bool IsDryRun { get; init; }

    /// <summary>Returns whether the image is on the board, or would have been sent to it.</summary>
    public bool Run(string image)
    {
        Chip chip = DeploymentImage.Identify(image);
        string[] board = ["--target", TargetFor(chip, image), "--serialport", port];
        if (InstallsRuntime && !Take(InstallStep(board, image)))
            return false;

        // After a mass erase, nothing is left that a short image would fail to cover.
        bool leavesOldAssemblies = !InstallsRuntime && new FileInfo(image).Length < DeploymentImage.PartitionBytes;
        if (leavesOldAssemblies && !IsDryRun)
            return DeployFilledCopy(board, chip, image);
        if (leavesOldAssemblies)
            run.Messages.WriteLine("This image is short. A real run sends a copy that also erases older assemblies.");
        return Take(DeployStep(board, chip, image, fileToSend: image));
    }

    private string TargetFor(Chip chip, string image)
    {
        string target = Target ?? DeploymentImage.DefaultTarget(chip);
        if (DeploymentImage.Suits(target, chip))
            return target;

        string cause = $"it was built for the {chip}, and {target} is another chip. Build it again with --chip.";
        throw new InputException(image, cause);
    }

    private bool DeployFilledCopy(string[] board, Chip chip, string image)
    {
        DirectoryInfo scratch = Directory.CreateTempSubdirectory("obdec");
        try
        {
            string copy = Path.Combine(scratch.FullName, Path.GetFileName(image));
            File.WriteAllBytes(copy, DeploymentImage.FillPartition(File.ReadAllBytes(image)));
            return Take(DeployStep(board, chip, image, fileToSend: copy));
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    // At any higher verbosity, nanoff moves the cursor while it installs, which throws when its output is captured.
    private Step InstallStep(string[] board, string image) =>
        new(
            [.. board, "--masserase", "--update", "--verbosity", "m"],
            Notice: "Erasing the chip and installing the runtime. nanoff shows no progress, so give it some minutes.",
            StateBefore: Unchanged,
            StateIfCutShort: "The chip may be erased, and then has no working runtime. "
                + "Its boot loader is in ROM, so it can still be flashed.",
            Retry: RetryCommand(image) + " --install-runtime"
        );

    private Step DeployStep(string[] board, Chip chip, string image, string fileToSend) =>
        new(
            [.. board, "--deploy", "--image", Path.GetFullPath(fileToSend), "--address", DeploymentImage.Address(chip)],
            Notice: "Writing the image.",
            StateBefore: InstallsRuntime ? "The chip has the new runtime, and no application." : Unchanged,
            StateIfCutShort: InstallsRuntime
                ? "The chip has the new runtime, but its application is missing or incomplete."
                : "The chip keeps its runtime, but its application may be the old one, or incomplete.",
            Retry: RetryCommand(image)
        );

    private string RetryCommand(string image)
    {
        List<string> words = ["obdec", "flash", image, "--port", port];
        if (Target != null)
            words.AddRange(["--target", Target]);
        if (nanoff.Path != ExternalProgram.Nanoff(null).Path)
            words.AddRange(["--nanoff", nanoff.Path]);
        return string.Join(' ', words.Select(ExternalProgram.Quote));
    }

    /// <summary>Returns whether the step succeeded. If not, it has said how the chip was left.</summary>
    private bool Take(Step step)
    {
        run.Report.WriteLine(nanoff.Show(step.Arguments));
        run.Report.Flush();
        if (IsDryRun)
            return true;

        (int status, List<string> lines) = RunNanoff(step);
        if (status == 0)
            return true;

        NanoffFailure failure = NanoffFailure.From(lines, nanoff);
        run.Messages.WriteLine($"obdec: nanoff failed with status {status}, so the image is not on the board.");
        run.Messages.WriteLine(failure.Advice);
        run.Messages.WriteLine(step.WayOn(failure.LeftChipAlone));
        return false;
    }

    private (int Status, List<string> Lines) RunNanoff(Step step)
    {
        try
        {
            nanoff.Require();
            run.Messages.WriteLine(step.Notice);
            return nanoff.Run(step.Arguments, run.Stop, run.Messages.WriteLine);
        }
        catch (InputException notStarted)
        {
            throw new InputException($"{notStarted.Message}\n{step.WayOn(leftChipAlone: true)}");
        }
        catch (OperationCanceledException)
        {
            run.Messages.WriteLine(step.WayOn(leftChipAlone: false));
            throw;
        }
    }

    /// <summary>One run of nanoff, with what to tell the user if it fails.</summary>
    private sealed record Step(
        string[] Arguments,
        string Notice,
        string StateBefore,
        string StateIfCutShort,
        string Retry
    )
    {
        public string WayOn(bool leftChipAlone) =>
            $"{(leftChipAlone ? StateBefore : StateIfCutShort)}\nNext, run: {Retry}";
    }
}
