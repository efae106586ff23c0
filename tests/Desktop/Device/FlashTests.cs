using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Tests;

public sealed class FlashTests : IDisposable
{
    private const string Mark = "OnboardDecoder built for Esp32.";
    private const string Flash = "flash @app.bin --port COM3 --nanoff @nanoff";

    // Like the real nanoff, it writes over only as much as the image covers, and at its default verbosity it moves the
    // cursor once it has erased the chip. A file named after a step makes that step fail with the file's text.
    private const string Nanoff = """
        cd "$(dirname "$0")"
        fail_if_told() { if [ -f "$1" ]; then cat "$1"; exit 160; fi; }
        verbosity=n
        while [ $# -gt 0 ]; do
            case $1 in
                --verbosity) verbosity=$2 ;;
                --image) image=$2 ;;
                --masserase) erases=yes ;;
            esac
            shift
        done
        if [ -n "$erases" ]; then
            fail_if_told install-error
            : > partition
            if [ "$verbosity" != m ] && [ "$verbosity" != q ] && [ ! -t 1 ]; then
                echo "Error E4000: Error executing ESP32 serial command."
                exit 160
            fi
        else
            fail_if_told deploy-error
            dd if="$image" of=partition bs=65536 conv=notrunc 2> /dev/null
        fi
        """;

    private readonly Workspace _work = new();

    public FlashTests() => MadeUpTools.WriteImage(_work, Mark);

    public void Dispose() => _work.Dispose();

    [SkippableFact]
    public void TheStandInErasesAndThenFailsAtItsDefaultVerbosity()
    {
        MadeUpTools.WriteScript(_work["nanoff"], Nanoff);
        File.WriteAllText(_work["partition"], "an application");
        Assert.NotEqual(0, ExternalProgram.Nanoff(_work["nanoff"]).Run(["--masserase", "--update"], default).Status);
        Assert.Empty(File.ReadAllBytes(_work["partition"]));
    }

    [SkippableFact]
    public void InstallingTheRuntimeEndsWithTheImageOnTheChip()
    {
        Run($"{Flash} --install-runtime").Succeeds();
        Assert.Equal(File.ReadAllBytes(_work["app.bin"]), File.ReadAllBytes(_work["partition"]));
    }

    [SkippableFact]
    public void ASmallerImageLeavesNothingOfTheLastOne()
    {
        File.WriteAllText(_work["partition"], new string('x', 200_000) + "NFMRK1 and an older assembly");
        Run(Flash).Succeeds();

        byte[] image = File.ReadAllBytes(_work["app.bin"]);
        byte[] partition = File.ReadAllBytes(_work["partition"]);
        Assert.Equal(image, partition[..image.Length]);
        Assert.Equal([0xFF], partition[image.Length..].Distinct());
        Assert.Equal(Chip.Esp32, DeploymentImage.Identify(_work["partition"]));
    }

    [SkippableTheory]
    [InlineData("install-error", "E6000", "could not open the port", "The chip is unchanged", true)]
    [InlineData("install-error", "E9007", "could not download", "The chip is unchanged", true)]
    [InlineData("install-error", "You must install or update .NET", "roll-forward", "The chip is unchanged", true)]
    [InlineData("install-error", "E4003", "could not write", "may be erased", true)]
    [InlineData("install-error", "Unhandled exception.", "Check the cable", "may be erased", true)]
    [InlineData("deploy-error", "Error E6002: busy", "could not open the port", "and no application", false)]
    [InlineData("deploy-error", "Error E4003: failed", "could not write", "missing or incomplete", false)]
    public void AFailureSaysHowTheChipWasLeftAndWhatToRun(
        string step,
        string output,
        string cause,
        string state,
        bool mustInstallAgain
    )
    {
        File.WriteAllText(_work[step], output);
        Outcome outcome = Run($"{Flash} --install-runtime --target ESP32_PSRAM_REV3");

        Assert.Equal(1, outcome.Status);
        Assert.Contains(cause, outcome.Messages);
        Assert.Contains(state, outcome.Messages);
        string next = outcome.Messages.Split("Next, run: ")[1];
        Assert.Matches("^obdec flash .*app.bin'? --port COM3 --target ESP32_PSRAM_REV3 --nanoff ", next);
        Assert.Equal(mustInstallAgain, next.Contains("--install-runtime"));
    }

    [SkippableFact]
    public void AnInterruptionSaysHowTheChipWasLeft()
    {
        MadeUpTools.WriteScript(_work["nanoff"], "touch \"$0.started\"\nexec sleep 600");
        using var stop = new CancellationTokenSource();
        using var watcher = new FileSystemWatcher(_work["."], "nanoff.started");
        watcher.Created += (_, _) => stop.Cancel();
        watcher.EnableRaisingEvents = true;

        Outcome outcome = _work.Run($"{Flash} --install-runtime", stop: stop.Token);
        Assert.Equal(130, outcome.Status);
        Assert.Contains("may be erased", outcome.Messages);
    }

    private Outcome Run(string command)
    {
        MadeUpTools.WriteScript(_work["nanoff"], Nanoff);
        return _work.Run(command);
    }
}
