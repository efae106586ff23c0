using System.CommandLine;
using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Harness;

/// <summary>The options of the verbs that compile device code.</summary>
internal sealed class BuildOptions(Verb verb)
{
    private readonly Option<string?> _processor = verb.Text(
        "--metadata-processor",
        "PATH",
        $"Your own metadata processor. [default: version {ProcessorPackage.Pinned.Version}, from --packages or NuGet]"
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

    public DeviceBuild Open(ParseResult parsed)
    {
        string? source = parsed.GetValue(_source);
        if (parsed.GetValue(_processor) is string processor)
            return new DeviceBuild(source, ExternalProgram.MetadataProcessor(processor), verb.Terminal.Stop);

        var build = new DeviceBuild(source, verb.Terminal.Stop);
        try
        {
            build.UsePinnedProcessor(Packages(parsed));
            return build;
        }
        catch
        {
            build.Dispose();
            throw;
        }
    }
}
