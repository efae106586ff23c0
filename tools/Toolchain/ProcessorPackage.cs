using OnboardDecoder.Recordings;

namespace OnboardDecoder.Toolchain;

/// <summary>Gets the metadata processor, which turns assemblies into nanoCLR's .pe files, out of its package.</summary>
/// <param name="packagesFolder">Unpacked packages to look in before NuGet, or null.</param>
/// <param name="download">Restores a package, and returns the folder of restored packages.</param>
internal sealed class ProcessorPackage(string? packagesFolder, Func<DevicePackage, string> download)
{
    public const string FileName = "nanoFramework.Tools.MetadataProcessor.exe";

    private const string RuntimeConfig = """
        { "runtimeOptions": { "framework": { "name": "Microsoft.NETCore.App", "version": "10.0.0" } } }
        """;

    // The processor loads this for bitmap resources, even when there are none. Only the .NET Framework includes it.
    private static readonly DevicePackage Drawing = new("System.Drawing.Common", "10.0.0");

    /// <summary>The version that writes the .pe format of the core library that the firmware is built on.</summary>
    public static DevicePackage Pinned { get; } = new("nanoFramework.Tools.MetadataProcessor.CLI", "3.0.100");

    /// <summary>
    /// The processor is built for the .NET Framework, which only Windows has. Elsewhere, a copy in the scratch folder
    /// is given what it lacks to run on .NET.
    /// </summary>
    public ExternalProgram Prepare(DirectoryInfo scratch)
    {
        if (Obtain(Pinned, "content", FileName) is not string processor)
            return InstalledByTheUser();
        if (OperatingSystem.IsWindows())
            return ExternalProgram.MetadataProcessor(processor);

        string drawing = Obtain(Drawing, "lib.net10.0", Drawing.Id + ".dll") ?? throw Missing(Drawing);
        string copy = scratch.CreateSubdirectory("processor").FullName;
        CopyWithNeighbours(processor, copy);
        CopyWithNeighbours(drawing, copy);
        string settings = Path.Combine(copy, "processor.runtimeconfig.json");
        File.WriteAllText(settings, RuntimeConfig);
        return ExternalProgram.MetadataProcessorOnDotnet(Path.Combine(copy, FileName), settings);
    }

    private static ExternalProgram InstalledByTheUser()
    {
        ExternalProgram installed = ExternalProgram.MetadataProcessor(null);
        return installed.IsPresent ? installed : throw Missing(Pinned);
    }

    private static InputException Missing(DevicePackage package) =>
        new(
            $"{package} is not in any NuGet source that answers. Add a source that has it with \"dotnet nuget add "
                + "source\", or unzip it into a folder of that name under --packages, or give --metadata-processor."
        );

    private static void CopyWithNeighbours(string file, string folder)
    {
        foreach (string neighbour in Directory.GetFiles(Path.GetDirectoryName(file)!))
            File.Copy(neighbour, Path.Combine(folder, Path.GetFileName(neighbour)), overwrite: true);
    }

    /// <summary>The path of one file of a package, or null if the package cannot be had.</summary>
    private string? Obtain(DevicePackage package, string subfolder, string name)
    {
        string? FindIn(string folder)
        {
            string[] named = Directory.GetFiles(Path.GetFullPath(folder), name, SearchOption.AllDirectories);
            return Array.Find(named, file => DevicePackages.IsInPackage(file, package.ToString(), subfolder));
        }

        string? unpacked = packagesFolder == null ? null : FindIn(packagesFolder);
        return unpacked ?? FindIn(download(package));
    }
}
