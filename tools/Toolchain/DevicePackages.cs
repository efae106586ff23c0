using System.Xml.Linq;

namespace OnboardDecoder.Toolchain;

/// <summary>One version of a NuGet package.</summary>
internal sealed record DevicePackage(string Id, string Version)
{
    public override string ToString() => $"{Id}.{Version}";
}

/// <summary>A library of nanoFramework's, and the NuGet package that has it.</summary>
/// <param name="Package">The package's id and version, with a dot between them.</param>
internal sealed record DeviceLibrary(string Package, string FileName);

/// <summary>Finds the real nanoFramework libraries that a device project refers to.</summary>
internal static class DevicePackages
{
    /// <summary>The libraries in a project's .nfproj, except the core library, which every build has.</summary>
    public static List<DeviceLibrary> LibrariesOf(string projectFolder)
    {
        XDocument project = XDocument.Load(Directory.GetFiles(projectFolder, "*.nfproj").Single());
        List<DeviceLibrary> libraries = [];
        foreach (XElement hint in project.Descendants().Where(element => element.Name.LocalName == "HintPath"))
        {
            // A hint ends with the package's folder, lib, and the file.
            string[] parts = hint.Value.Split('\\');
            if (!hint.Value.EndsWith("mscorlib.dll", StringComparison.Ordinal))
                libraries.Add(new DeviceLibrary(Package: parts[^3], FileName: parts[^1]));
        }

        return libraries;
    }

    /// <summary>The path of a library's .dll, with its .pe beside it, or null if the folder lacks them.</summary>
    public static string? Find(DeviceLibrary library, string packagesFolder)
    {
        string[] named = Directory.GetFiles(packagesFolder, library.FileName, SearchOption.AllDirectories);
        string[] usable = Array.FindAll(named, file => File.Exists(Path.ChangeExtension(file, ".pe")));
        string? ofThatVersion = Array.Find(usable, file => IsInPackage(file, library.Package, "lib"));
        if (ofThatVersion != null)
            return ofThatVersion;
        return usable.Length == 1 ? usable[0] : null;
    }

    /// <summary>The packages in a project's packages.config.</summary>
    public static List<DevicePackage> PackagesOf(string projectFolder)
    {
        XDocument wanted = XDocument.Load(Path.Combine(projectFolder, "packages.config"));
        return [.. wanted.Descendants("package").Select(ReadPackage)];
    }

    /// <summary>Restores what the checkout's NuGet sources have of some packages, and returns the folder.</summary>
    public static string Download(
        IEnumerable<DevicePackage> packages,
        string checkout,
        DirectoryInfo scratch,
        CancellationToken stop
    )
    {
        var project = new XElement(
            "Project",
            new XAttribute("Sdk", "Microsoft.NET.Sdk"),
            new XElement(
                "PropertyGroup",
                new XElement("TargetFramework", "net10.0"),
                new XElement("RestoreRootConfigDirectory", checkout)
            ),
            new XElement("ItemGroup", packages.Select(DownloadItem))
        );
        string projectFile = Path.Combine(scratch.CreateSubdirectory("restore").FullName, "Packages.csproj");
        project.Save(projectFile);

        // A failure shows afterwards, as a file that is missing.
        string folder = scratch.CreateSubdirectory("packages").FullName;
        ExternalProgram.Dotnet.Run(["restore", projectFile, "--packages", folder, "--disable-build-servers"], stop);
        return folder;
    }

    /// <summary>A package's folder is named id.version by nuget.exe, and id/version by dotnet.</summary>
    public static bool IsInPackage(string file, string package, string subfolder)
    {
        string dotted = file.Replace(Path.DirectorySeparatorChar, '.');
        return dotted.Contains($"{package}.{subfolder}.", StringComparison.OrdinalIgnoreCase);
    }

    private static DevicePackage ReadPackage(XElement package) =>
        new(package.Attribute("id")!.Value, package.Attribute("version")!.Value);

    private static XElement DownloadItem(DevicePackage package) =>
        new(
            "PackageDownload",
            new XAttribute("Include", package.Id),
            new XAttribute("Version", $"[{package.Version}]")
        );
}
