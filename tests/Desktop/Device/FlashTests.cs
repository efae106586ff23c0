using System.Text.Json.Nodes;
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
        verbosity=n
        while [ $# -gt 0 ]; do
            case $1 in
                --version) step=version ;;
                --devicedetails) step=chip ;;
                --masserase) step=install ;;
                --networkdeployment) step=wifi settings=$2 ;;
                --image) step=deploy image=$2 ;;
                --verbosity) verbosity=$2 ;;
                --serialport) echo "$2" > port ;;
            esac
            shift
        done
        echo $step >> steps
        if [ -f $step-error ]; then cat $step-error; exit 160; fi
        if [ -f $step-error-once ]; then rm $step-error-once; exit 160; fi
        case $step in
            version) cat version >&2 ;;
            chip) printf 'Reading details from chip...OK\n\nConnected to:\n'; cat chip ;;
            wifi) cp "$settings" network ;;
            deploy) dd if="$image" of=partition bs=65536 conv=notrunc 2> /dev/null ;;
            install)
                : > partition
                if [ "$verbosity" != m ] && [ "$verbosity" != q ] && [ ! -t 1 ]; then
                    echo "Error E4000: Error executing ESP32 serial command."
                    exit 160
                fi ;;
        esac
        """;

    private readonly Workspace _work = new();

    public FlashTests()
    {
        MadeUpTools.WriteImage(_work, Mark);
        File.WriteAllText(_work["version"], "nanoff 2.5.162+baccab8");
        File.WriteAllText(_work["chip"], "ESP32 (ESP32-D0WD-V3 (revision v3.1))\nFlash size 4MB");
    }

    private string Steps => string.Join(' ', File.ReadAllLines(_work["steps"]));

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

    [SkippableTheory]
    [InlineData("", "version chip wifi deploy")]
    [InlineData(" --install-runtime", "version chip install wifi deploy")]
    public void WifiIsTurnedOffAfterTheChecksAndBeforeTheImage(string options, string steps)
    {
        Run(Flash + options).Succeeds();
        Assert.Equal(steps, Steps);
        JsonNode client = JsonNode.Parse(File.ReadAllText(_work["network"]))["WirelessClient"];
        Assert.Equal(("Disable", ""), ((string)client["ConfigurationOption"], (string)client["Ssid"]));
    }

    [SkippableFact]
    public void ADryRunShowsTheCommandsOfARealOneAndRunsNone()
    {
        string plan = Run($"{Flash} --install-runtime --dry-run").Succeeds().Output;
        Assert.False(File.Exists(_work["steps"]));
        Assert.Equal(plan, Run($"{Flash} --install-runtime").Succeeds().Output);
    }

    [Theory]
    [InlineData("Esp32", "", "ESP32_REV0", "--fwversion 1.17.0.334 ", "0x1E0000")]
    [InlineData("Esp32S3", "", "ESP32_S3_OCTAL", "--fwversion 1.17.0.285 ", "0x1B0000")]
    [InlineData("Esp32", " --fwversion 1.17.0.339", "ESP32_REV0", "--fwversion 1.17.0.339 ", "0x1E0000")]
    [InlineData("Esp32", " --fwversion latest", "ESP32_REV0", "", "0x1E0000")]
    public void ThePlanHasTheRuntimeAndAddressOfTheImagesChip(
        string chip,
        string options,
        string target,
        string version,
        string address
    )
    {
        MadeUpTools.WriteImage(_work, $"OnboardDecoder built for {chip}.");
        Outcome outcome = _work.Run($"flash @app.bin --port COM3;x --dry-run --install-runtime{options}").Succeeds();

        string install = $"nanoff --target {target} --serialport 'COM3;x' --masserase --update {version}--verbosity m";
        Assert.StartsWith(install, outcome.Lines[2]);
        Assert.Matches($"--deploy --image .*app.bin'? --address {address}$", outcome.Lines[4]);
        Assert.Equal(version == "", outcome.Messages.Contains("would stay silent"));
    }

    [Theory]
    [InlineData("--fwversion 1.17.0.339", "needs --install-runtime")]
    [InlineData("--install-runtime --fwversion 1.17", "four numbers")]
    public void ARuntimeVersionThatCannotBeUsedIsRefused(string options, string message) =>
        _work.Run($"{Flash} {options}").IsRefused(message);

    [SkippableTheory]
    [InlineData("version", ".NET nanoFramework Firmware Flasher v3.0.0-preview.1+5a", "3.0.0 no longer takes")]
    [InlineData("version", "nanoff 2.5.88+4e6c5c3387", "2.5.88 is older")]
    [InlineData("version", "", "does not say which version")]
    [InlineData("chip", "ESP32-S3 (ESP32-S3 (QFN56) (revision v0.1))", "--chip esp32s3")]
    [InlineData("chip", "ESP32-C3", "does not run on that chip")]
    [InlineData("chip", "ESP32 (ESP32-D0WDQ6 (revision v1.0))", "Choose a REV0")]
    [InlineData("chip", "ESP32 (ESP32-D2WD (revision v3.0))\nFlash size 2MB", "needs 4 MB")]
    [InlineData("chip", "", "did not say which chip")]
    public void AWrongAnswerStopsItBeforeAnythingIsErased(string step, string answer, string message)
    {
        File.WriteAllText(_work[step], answer);
        Outcome outcome = Run($"{Flash} --install-runtime --target ESP32_REV3");

        Assert.Equal(2, outcome.Status);
        Assert.Contains(message, outcome.Messages);
        Assert.EndsWith(step, Steps);
    }

    [SkippableFact]
    public void ANewRuntimeGetsTimeToStart()
    {
        File.WriteAllText(_work["wifi-error-once"], "");
        Run($"{Flash} --install-runtime").Succeeds();
        Assert.EndsWith("install wifi wifi deploy", Steps);
    }

    [SkippableFact]
    public void AnApplicationThatSleepsCanStillBeReplaced()
    {
        File.WriteAllText(_work["wifi-error"], "Error E2000: Error connecting to nano device.");
        Assert.Contains("Wi-Fi stays as it was", Run(Flash).Succeeds().Messages);
        Assert.EndsWith("wifi deploy", Steps);
    }

    [SkippableFact]
    public void ThePortsNameReachesNanoffAsText()
    {
        Run("flash @app.bin --port $(port) --nanoff @nanoff").Succeeds();
        Assert.Equal(["$(port)"], File.ReadAllLines(_work["port"]));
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
    [InlineData("chip-error", "Error E4000: no answer", "BOOT button", "The chip is unchanged", true)]
    [InlineData("install-error", "E9005", "with --fwversion", "The chip is unchanged", true)]
    [InlineData("wifi-error", "Error E2000: no answer", "did not answer", "Wi-Fi may still be on", false)]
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
        const string HangWhileErasing = """case "$*" in *--masserase*) touch "$0.started"; exec sleep 600 ;; esac""";
        MadeUpTools.WriteScript(_work["nanoff"], $"{HangWhileErasing}\n{Nanoff}");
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
