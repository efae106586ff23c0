namespace OnboardDecoder.Toolchain;

/// <summary>The arguments for each thing that we ask of nanoff, as its pinned version takes them.</summary>
internal sealed class NanoffCommands(string port, string target)
{
    // Without this, nanoff urges the user to update to a version that we cannot use.
    private const string NoUpdateAdvice = "--suppressnanoffversioncheck";

    public static string[] AskVersion => ["--version"];

    /// <summary>The chip's boot loader answers this, so it needs no runtime. It resets the chip.</summary>
    public string[] AskChip => ["--platform", "esp32", "--serialport", port, "--devicedetails", NoUpdateAdvice];

    /// <summary>
    /// The runtime's debugger answers this. It names no target, or nanoff would first stop the chip in its boot loader.
    /// </summary>
    public string[] TurnWifiOff => ["--serialport", port, "--networkdeployment", WifiOffFile, NoUpdateAdvice];

    // It is installed with the tool, so that the commands of a dry run can be run as they are.
    private static string WifiOffFile => Path.Combine(AppContext.BaseDirectory, "wifi-off.json");

    private string[] Board => ["--target", target, "--serialport", port];

    /// <summary>nanoff downloads the runtime before it erases, so a missing version does no harm.</summary>
    public string[] Install(string runtimeVersion)
    {
        string[] version = runtimeVersion == RuntimeVersion.Latest ? [] : ["--fwversion", runtimeVersion];

        // At any higher verbosity, nanoff moves the cursor while it installs, which throws when its output is captured.
        return [.. Board, "--masserase", "--update", .. version, "--verbosity", "m", NoUpdateAdvice];
    }

    public string[] Deploy(string image, Chip chip)
    {
        string address = DeploymentImage.Address(chip);
        return [.. Board, NoUpdateAdvice, "--deploy", "--image", Path.GetFullPath(image), "--address", address];
    }
}
