using OnboardDecoder.Recordings;
using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Pipelines;

/// <summary>Has nanoff check a board, turn its Wi-Fi off, and write an image at its chip's address.</summary>
internal sealed class FlashPipeline(RunContext run, ExternalProgram nanoff, string port)
{
    private const string Unchanged = "The chip is unchanged.";

    // A new runtime formats its storage before it answers, and an S3's USB port is gone for a moment after a reset.
    private const int TriesToReachNewRuntime = 3;
    private static readonly TimeSpan PauseBetweenTries = TimeSpan.FromSeconds(1);

    private readonly NanoffRunner _runner = new(run, nanoff);

    /// <summary>nanoff's name for the runtime, or null for the chip's usual one.</summary>
    public string? Target { get; init; }

    /// <summary>The version of the runtime to install, or null for the pinned one.</summary>
    public string? Runtime { get; init; }

    public bool InstallsRuntime { get; init; }

    public bool IsDryRun { get; init; }

    /// <summary>Returns whether the image is on the board, or would have been sent to it.</summary>
    public bool Run(string image)
    {
        Chip chip = DeploymentImage.Identify(image);
        string target = TargetFor(chip, image);
        string runtime = RuntimeFor(target);
        var commands = new NanoffCommands(port, target);
        if (IsDryRun)
        {
            ShowPlan(commands, runtime, chip, image);
            return true;
        }

        // Wi-Fi comes before the image. An application that sleeps or reboots would not let nanoff reach the debugger,
        // and the setting needs a reset, which writing the image ends with.
        return CheckNanoff(image)
            && CheckChip(commands, chip, target, image)
            && (!InstallsRuntime || Install(commands, runtime, image))
            && TurnWifiOff(commands, image)
            && Deploy(commands, chip, image);
    }

    private string TargetFor(Chip chip, string image)
    {
        string target = Target ?? DeploymentImage.DefaultTarget(chip);
        if (DeploymentImage.Suits(target, chip))
            return target;

        string cause = $"it was built for the {chip}, and {target} is another chip. Build it again with --chip.";
        throw new InputException(image, cause);
    }

    private string RuntimeFor(string target)
    {
        if (Runtime == null)
            return RuntimeVersion.PinnedFor(target);
        if (!InstallsRuntime)
            throw new InputException("--fwversion chooses the runtime to install, so it needs --install-runtime.");
        if (RuntimeVersion.WarningAbout(Runtime) is string warning)
            run.Messages.WriteLine(warning);
        return Runtime;
    }

    private void ShowPlan(NanoffCommands commands, string runtime, Chip chip, string image)
    {
        _runner.Show(NanoffCommands.AskVersion);
        _runner.Show(commands.AskChip);
        if (InstallsRuntime)
            _runner.Show(commands.Install(runtime));
        _runner.Show(commands.TurnWifiOff);
        _runner.Show(commands.Deploy(image, chip));

        run.Messages.WriteLine(
            $"A real run stops after the first two commands unless nanoff is {NanoffVersion.Pinned} or a later 2.x, "
                + "and the chip suits the image."
        );
        if (LeavesOldAssemblies(image))
            run.Messages.WriteLine("This image is short. A real run sends a copy that also erases older assemblies.");
    }

    private bool CheckNanoff(string image)
    {
        if (_runner.Take(Question(NanoffCommands.AskVersion, "Checking nanoff.", image)) is not List<string> answer)
            return false;

        NanoffVersion.RequireUsable(answer, nanoff);
        return true;
    }

    /// <summary>Given a target, nanoff itself would write it to any chip.</summary>
    private bool CheckChip(NanoffCommands commands, Chip chip, string target, string image)
    {
        if (_runner.Take(Question(commands.AskChip, "Asking the chip what it is.", image)) is not List<string> answer)
            return false;
        if (ConnectedChip.From(answer) is not ConnectedChip connected)
            throw new InputException(port, $"nanoff did not say which chip is on this port. {Unchanged}");
        if (connected.WhyUnfitFor(chip, InstallsRuntime ? target : null) is string cause)
            throw new InputException(image, $"{cause} {Unchanged}");
        return true;
    }

    private NanoffStep Question(string[] arguments, string notice, string image) =>
        new(arguments, notice, Unchanged, Unchanged, RetryCommand(image, InstallsRuntime));

    private bool Install(NanoffCommands commands, string runtime, string image)
    {
        var step = new NanoffStep(
            commands.Install(runtime),
            Notice: "Erasing the chip and installing the runtime. nanoff shows no progress, so give it some minutes.",
            StateBefore: Unchanged,
            StateIfCutShort: "The chip may be erased, and then has no working runtime. "
                + "Its boot loader is in ROM, so it can still be flashed.",
            Retry: RetryCommand(image, installs: true)
        );
        return _runner.Take(step) != null;
    }

    /// <summary>Returns whether to go on.</summary>
    private bool TurnWifiOff(NanoffCommands commands, string image)
    {
        string state = InstallsRuntime
            ? "The chip has the new runtime and no application, and its Wi-Fi may still be on."
            : "The chip keeps its runtime and its application.";
        string retry = RetryCommand(image, installs: false);
        var step = new NanoffStep(commands.TurnWifiOff, "Turning Wi-Fi off.", state, state, retry);
        if (InstallsRuntime)
        {
            for (int tries = 1; tries < TriesToReachNewRuntime; tries++)
            {
                if (_runner.Try(step))
                    return true;
                run.Stop.WaitHandle.WaitOne(PauseBetweenTries);
            }

            return _runner.Take(step) != null;
        }

        // The old application may be what is in the way, so this must not keep the user from replacing it.
        if (!_runner.Try(step))
        {
            run.Messages.WriteLine(
                "Warning: the runtime did not take the setting, so Wi-Fi stays as it was. The old application may be "
                    + "asleep. If the board is new, or Wi-Fi was never turned off, flash again with --install-runtime."
            );
        }

        return true;
    }

    // After a mass erase, nothing is left that a short image would fail to cover.
    private bool LeavesOldAssemblies(string image) =>
        !InstallsRuntime && new FileInfo(image).Length < DeploymentImage.PartitionBytes;

    private bool Deploy(NanoffCommands commands, Chip chip, string image)
    {
        if (!LeavesOldAssemblies(image))
            return Write(commands.Deploy(image, chip), image);

        DirectoryInfo scratch = Directory.CreateTempSubdirectory("obdec");
        try
        {
            string copy = Path.Combine(scratch.FullName, Path.GetFileName(image));
            File.WriteAllBytes(copy, DeploymentImage.FillPartition(File.ReadAllBytes(image)));
            return Write(commands.Deploy(copy, chip), image);
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    private bool Write(string[] arguments, string image)
    {
        var step = new NanoffStep(
            arguments,
            Notice: "Writing the image.",
            StateBefore: InstallsRuntime
                ? "The chip has the new runtime, and no application."
                : "The chip keeps its runtime and its application.",
            StateIfCutShort: InstallsRuntime
                ? "The chip has the new runtime, but its application is missing or incomplete."
                : "The chip keeps its runtime, but its application may be the old one, or incomplete.",
            Retry: RetryCommand(image, installs: false)
        );
        return _runner.Take(step) != null;
    }

    private string RetryCommand(string image, bool installs)
    {
        List<string> words = ["obdec", "flash", image, "--port", port];
        if (Target != null)
            words.AddRange(["--target", Target]);
        if (nanoff.Path != ExternalProgram.Nanoff(null).Path)
            words.AddRange(["--nanoff", nanoff.Path]);
        if (installs)
            words.Add("--install-runtime");
        if (installs && Runtime != null)
            words.AddRange(["--fwversion", Runtime]);
        return string.Join(' ', words.Select(ExternalProgram.Quote));
    }
}
