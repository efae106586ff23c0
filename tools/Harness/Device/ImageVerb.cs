using System.CommandLine;
using OnboardDecoder.Recordings;
using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Harness;

internal sealed class ImageVerb : Verb
{
    private const string App = "firmware/App";

    private readonly Argument<string> _image;
    private readonly Option<Chip?> _chip;
    private readonly BuildOptions _build;

    public ImageVerb(Terminal terminal)
        : base("image", "Build the deployment image from the real nanoFramework packages.", terminal)
    {
        _image = Path("IMAGE", "The file to write, such as firmware.bin.");
        _chip = Choice<Chip>("--chip", "Which preset of hal/Esp32/Board.cs to build. [default: esp32]");
        _build = new BuildOptions(this);
    }

    protected override int Run(ParseResult parsed)
    {
        Chip chip = parsed.GetValue(_chip) ?? Chip.Esp32;
        using var image = new OutputFile(parsed.GetRequiredValue(_image));
        using DeviceBuild build = _build.Open(parsed);
        if (build.UseRealLibraries(App, _build.Packages(parsed)) is string missing)
        {
            throw new InputException($"{missing} is not in {_build.Packages(parsed) ?? "any NuGet source that answers"}, and an image needs the real libraries. "
                + $"Where NuGet has it, run \"nuget install {App}/packages.config -OutputDirectory packages\", and give that folder with --packages.");
        }

        build.Compile(App, $"Chip={chip}");
        List<string> assemblies = build.Link("OnboardDecoder.App");
        DeploymentImage.Write(assemblies, image.Stream);
        Terminal.Output.WriteLine($"{parsed.GetRequiredValue(_image)}: {assemblies.Count} assemblies, {image.Stream.Position:N0} bytes, for the {chip}.");
        image.Commit();
        return Cli.Done;
    }
}
