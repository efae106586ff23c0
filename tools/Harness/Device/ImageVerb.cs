using System.CommandLine;
using OnboardDecoder.Pipelines;
using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Harness;

internal sealed class ImageVerb : Verb
{
    private readonly Argument<string> _image;
    private readonly Option<Chip?> _chip;
    private readonly Option<Preset?> _preset;
    private readonly BootOptions _boot;
    private readonly BuildOptions _build;

    public ImageVerb(Terminal terminal)
        : base("image", "Build the deployment image from the real nanoFramework packages.", terminal)
    {
        _image = Path("IMAGE", "The file to write, such as firmware.bin.");
        _chip = Choice<Chip>("--chip", "Which chip's pins in hal/Esp32/Board.cs to build for. [default: esp32]");
        _preset = Choice<Preset>(
            "--preset",
            "What the board boots into. standard is DR8 with no Doppler search; orbit is DR8 and DR9 "
                + "together, under low orbit's Doppler. The decoder's options change it. [default: standard]"
        );
        _boot = new BootOptions(this);
        _build = new BuildOptions(this);
    }

    protected override int Run(ParseResult parsed)
    {
        Chip chip = parsed.GetValue(_chip) ?? Chip.Esp32;
        Preset preset = parsed.GetValue(_preset) ?? Preset.Standard;
        BootChoices choices = _boot.Read(parsed, preset);
        var pipeline = new ImagePipeline(Context, chip, choices) { Packages = _build.Packages(parsed) };
        pipeline.Run(() => _build.Open(parsed), parsed.GetRequiredValue(_image));
        return Cli.Done;
    }
}
