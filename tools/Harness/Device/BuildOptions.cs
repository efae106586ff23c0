using System.CommandLine;
using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Harness;

/// <summary>The options of the verbs that compile device code.</summary>
internal sealed class BuildOptions(Verb verb)
{
    private readonly Option<string?> _processor = verb.Text(
        "--metadata-processor",
        "PATH",
        "nanoFramework's metadata processor."
    );
    private readonly Option<string?> _packages = verb.Text(
        "--packages",
        "FOLDER",
        "A folder with the nanoFramework packages, unpacked, instead of fetching them from NuGet."
    );
    private readonly Option<string?> _source = verb.Text(
        "--source",
        "FOLDER",
        "The checkout to compile. [default: the one around the current folder]"
    );

    public string? Packages(ParseResult parsed) => parsed.GetValue(_packages);

    public DeviceBuild Open(ParseResult parsed) =>
        new(
            parsed.GetValue(_source),
            ExternalProgram.MetadataProcessor(parsed.GetValue(_processor)),
            verb.Terminal.Stop
        );
}
