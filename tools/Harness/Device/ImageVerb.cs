using System.CommandLine;
using OnboardDecoder.Recordings;
using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Harness;

internal sealed class ImageVerb : Verb
{
    private const string App = "firmware/App";

    private readonly Argument<string> _image;
    private readonly Option<Chip?> _chip;
    private readonly Option<Preset?> _preset;
    private readonly BuildOptions _build;

    public ImageVerb(Terminal terminal)
        : base("image", "Build the deployment image from the real nanoFramework packages.", terminal)
    {
        _image = Path("IMAGE", "The file to write, such as firmware.bin.");
        _chip = Choice<Chip>("--chip", "Which chip's pins in hal/Esp32/Board.cs to build for. [default: esp32]");
        _preset = Choice<Preset>(
            "--preset",
            "What the board boots into. standard is DR8 with no Doppler search; "
                + "orbit is DR8 and DR9 together, under low orbit's Doppler. [default: standard]"
        );
        _build = new BuildOptions(this);
    }

    protected override int Run(ParseResult parsed)
    {
        Chip chip = parsed.GetValue(_chip) ?? Chip.Esp32;
        Preset preset = parsed.GetValue(_preset) ?? Preset.Standard;
        using var image = new OutputFile(parsed.GetRequiredValue(_image));
        using DeviceBuild build = _build.Open(parsed);
        if (build.UseRealLibraries(App, _build.Packages(parsed)) is string missing)
        {
            throw new InputException(
                $"{missing} is not in {_build.Packages(parsed) ?? "any NuGet source that answers"}, and an image needs the real libraries. "
                    + $"Where NuGet has it, run \"nuget install {App}/packages.config -OutputDirectory packages\", and give that folder with --packages."
            );
        }

        build.Compile(App, $"Chip={chip}", $"BoardPreset={preset}");
        List<string> assemblies = build.Link("OnboardDecoder.App");
        DeploymentImage.Write(assemblies, image.Stream);
        string contents = $"{assemblies.Count} assemblies, {image.Stream.Position:N0} bytes";
        string purpose = $"for the {chip}, with the {preset.ToString().ToLowerInvariant()} preset";
        Terminal.Output.WriteLine($"{parsed.GetRequiredValue(_image)}: {contents}, {purpose}.");
        image.Commit();
        return Cli.Done;
    }
}
