using OnboardDecoder.Bench;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Pipelines;

/// <summary>From a checkout and the real nanoFramework packages to a deployment image.</summary>
internal sealed class ImagePipeline(RunContext run, Chip chip, BootChoices choices)
{
    private const string App = "firmware/App";

    /// <summary>A folder with the packages, or null to fetch them from NuGet.</summary>
    public string? Packages { get; init; }

    public static void RequireRealLibraries(DeviceBuild build, string? packages)
    {
        if (build.UseRealLibraries(App, packages) is not string missing)
            return;

        throw new InputException(
            $"{missing} is not in {packages ?? "any NuGet source that answers"}, "
                + "and an image needs the real libraries. Add a source that has it with \"dotnet nuget add source\", "
                + $"or unzip each package of {App}/packages.config into a folder named ID.VERSION, "
                + "and give the folder above those with --packages."
        );
    }

    public void Run(Func<DeviceBuild> openBuild, string imagePath)
    {
        using OutputFile image = run.OpenOutput(imagePath);
        using DeviceBuild build = openBuild();
        RequireRealLibraries(build, Packages);
        long[] countedBytes = BootMemory.Count(choices);
        string choicesFile = build.AddSource("BootChoices.cs", choices.ToSource(countedBytes));
        build.Compile(App, $"Chip={chip}", $"BoardPreset={choices.Preset}", $"BootChoices={choicesFile}");
        List<string> assemblies = build.Link("OnboardDecoder.App");

        using var bytes = new MemoryStream();
        DeploymentImage.Write(assemblies, bytes);
        image.Stream.Write(DeploymentImage.FillPartition(bytes.ToArray()));
        image.Commit();

        string contents = $"{assemblies.Count} assemblies, {bytes.Length:N0} bytes";
        string purpose = $"for the {chip}, with the {choices.Preset.ToString().ToLowerInvariant()} preset";
        run.Report.WriteLine($"{imagePath}: {contents}, {purpose}.");
        ReportChoices();
        run.Report.WriteLine(BootMemory.Describe(countedBytes[0], chip));
    }

    private static string Describe(DecoderSettings settings)
    {
        string rates = settings.HearsBothRates ? $"{settings.DataRate},{settings.FastestRate}" : $"{settings.DataRate}";
        if (!settings.IsAir)
            return $"slotted {rates}, with {settings.Fragments} fragments";
        return $"real air at {rates}, with {settings.Guard} guard columns and drift up to {settings.MaxDrift} Hz/s";
    }

    private void ReportChoices()
    {
        if (choices.Settings != null)
            run.Report.WriteLine($"It boots into {Describe(choices.Settings)}.");
        if (choices.Tuning != null)
            run.Report.WriteLine($"It tunes a radio to {choices.Tuning.Describe()}.");
        else
            run.Report.WriteLine($"It tunes a radio as the board file says: as shipped, {Tuning.Default.Describe()}.");
        if (choices.Channels != null)
            run.Report.WriteLine($"Channels: {choices.Channels}.");
        if (choices.SleepSlots > 0)
            run.Report.WriteLine($"It saves power by sleeping for up to {choices.SleepSlots} slots at a time.");
        if (choices.Baud is int baud && baud != SerialLine.DefaultBaud)
            run.Report.WriteLine($"Its link runs at {baud:N0} baud, so give --baud {baud} to the verbs that use it.");
    }
}
