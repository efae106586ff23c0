using OnboardDecoder.Recordings;
using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Pipelines;

/// <summary>From a checkout and the real nanoFramework packages to a deployment image.</summary>
internal sealed class ImagePipeline(RunContext run, Chip chip, Preset preset)
{
    private const string App = "firmware/App";

    /// <summary>A folder with the packages, or null to fetch them from NuGet.</summary>
    public string? Packages { get; init; }

    public void Run(Func<DeviceBuild> openBuild, string imagePath)
    {
        using OutputFile image = run.OpenOutput(imagePath);
        using DeviceBuild build = openBuild();
        RequireRealLibraries(build);
        build.Compile(App, $"Chip={chip}", $"BoardPreset={preset}");
        List<string> assemblies = build.Link("OnboardDecoder.App");

        using var bytes = new MemoryStream();
        DeploymentImage.Write(assemblies, bytes);
        bytes.WriteTo(image.Stream);
        image.Commit();

        string contents = $"{assemblies.Count} assemblies, {bytes.Length:N0} bytes";
        string purpose = $"for the {chip}, with the {preset.ToString().ToLowerInvariant()} preset";
        run.Report.WriteLine($"{imagePath}: {contents}, {purpose}.");
    }

    private void RequireRealLibraries(DeviceBuild build)
    {
        if (build.UseRealLibraries(App, Packages) is not string missing)
            return;

        throw new InputException(
            $"{missing} is not in {Packages ?? "any NuGet source that answers"}, "
                + "and an image needs the real libraries. "
                + $"Where NuGet has it, run \"nuget install {App}/packages.config -OutputDirectory packages\", "
                + "and give that folder with --packages."
        );
    }
}
