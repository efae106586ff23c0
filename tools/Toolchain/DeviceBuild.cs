using System.Xml.Linq;
using Mono.Cecil;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Toolchain;

/// <summary>Compiles a checkout's device code and turns it into nanoCLR's .pe files, all in a temporary folder.</summary>
public sealed class DeviceBuild : IDisposable
{
    private const string Solution = "OnboardDecoder.sln";

    private readonly string _source;
    private readonly ExternalProgram _processor;
    private readonly CancellationToken _stop;
    private readonly DirectoryInfo _scratch;
    private string? _libraries;

    /// <param name="source">The checkout, or null to look for it above the current folder and above obdec.</param>
    public DeviceBuild(string? source, ExternalProgram processor, CancellationToken stop)
    {
        string[] places =
            source == null ? [Environment.CurrentDirectory, AppContext.BaseDirectory] : [Path.GetFullPath(source)];
        _source = places.SelectMany(Ancestors).FirstOrDefault(folder => File.Exists(Path.Combine(folder, Solution)))
            ?? throw new InputException(
                $"This verb compiles the firmware's sources, but no {Solution} was found. Run it in a checkout, or give --source."
            );
        _processor = processor.Require();
        _stop = stop;
        _scratch = Directory.CreateTempSubdirectory("obdec");
        Output = _scratch.CreateSubdirectory("out").FullName;
    }

    /// <summary>The folder with every assembly so far.</summary>
    public string Output { get; }

    /// <summary>
    /// Makes later builds use the real libraries that a project's .nfproj refers to, from a folder or else from NuGet.
    /// Returns what is missing, or null.
    /// </summary>
    public string? UseRealLibraries(string project, string? folder)
    {
        string[] hints =
        [
            .. XDocument
                .Load(Directory.GetFiles(Path.Combine(_source, project), "*.nfproj").Single())
                .Descendants()
                .Where(element =>
                    element.Name.LocalName == "HintPath"
                    && !element.Value.EndsWith("mscorlib.dll", StringComparison.Ordinal)
                )
                .Select(element => element.Value),
        ];
        if (folder != null && !Directory.Exists(folder))
            throw new InputException(folder, "there is no such folder.");
        string packages = folder ?? Download(project);
        string libraries = _scratch.CreateSubdirectory("libraries").FullName;
        foreach (string[] hint in hints.Select(hint => hint.Split('\\')))
        {
            // A package folder is named id.version by nuget.exe, and id/version by dotnet.
            string name = hint[^1],
                package = hint[^3];
            string[] found =
            [
                .. Directory
                    .GetFiles(packages, name, SearchOption.AllDirectories)
                    .Where(file => File.Exists(Path.ChangeExtension(file, ".pe"))),
            ];
            string? file = found.FirstOrDefault(file =>
                file.Replace(Path.DirectorySeparatorChar, '.')
                    .Contains(package + ".lib.", StringComparison.OrdinalIgnoreCase)
            ) ?? (found.Length == 1 ? found[0] : null);
            if (file == null)
                return package;
            File.Copy(file, Path.Combine(libraries, name));
            File.Copy(file, Path.Combine(Output, name));
            File.Copy(Path.ChangeExtension(file, ".pe"), Path.Combine(Output, Path.ChangeExtension(name, ".pe")));
        }

        _libraries = libraries;
        return null;
    }

    public void Compile(string project, params string[] properties)
    {
        string file = Directory.GetFiles(Path.Combine(_source, project), "*.csproj").Single();
        (int status, List<string> lines) = ExternalProgram.Dotnet.Run(
            [
                "build",
                file,
                "--configuration",
                "Release",
                "--framework",
                "netnano1.0",
                "--disable-build-servers",
                "--output",
                Output,
                "--artifacts-path",
                Path.Combine(_scratch.FullName, "build"),
                $"-p:DeviceLibraries={_libraries}",
                .. properties.Select(property => $"-p:{property}"),
            ],
            _stop
        );
        if (status != 0)
        {
            throw new InputException(
                file,
                $"it did not compile.\n{string.Join('\n', lines.Where(line => line.Contains("error", StringComparison.Ordinal)).Distinct().Take(10))}"
            );
        }
    }

    /// <summary>The .pe files of some assemblies and of all they refer to, each after those it needs.</summary>
    public List<string> Link(params string[] assemblies)
    {
        List<string> names = [];
        void Visit(string name)
        {
            if (names.Contains(name))
                return;
            using (AssemblyDefinition assembly = AssemblyDefinition.ReadAssembly(Binary(name)))
            {
                foreach (AssemblyNameReference reference in assembly.MainModule.AssemblyReferences)
                    Visit(reference.Name);
            }

            if (!File.Exists(Pe(name)))
                Process(name, names);
            names.Add(name);
        }

        foreach (string name in assemblies)
            Visit(name);
        return [.. names.Select(Pe)];
    }

    public void Dispose() => _scratch.Delete(recursive: true);

    private static IEnumerable<string> Ancestors(string folder) =>
        Path.GetDirectoryName(folder) is string parent ? Ancestors(parent).Prepend(folder) : [folder];

    private string Pe(string name) => Path.Combine(Output, name + ".pe");

    private string Binary(string name) =>
        Path.Combine(Output, name + (File.Exists(Path.Combine(Output, name + ".exe")) ? ".exe" : ".dll"));

    private void Process(string name, List<string> known)
    {
        (int status, List<string> lines) = _processor.Run(
            [
                .. known.SelectMany(other => new[] { "-loadhints", other, Binary(other) }),
                "-parse",
                Binary(name),
                "-compile",
                Pe(name),
                "false",
            ],
            _stop
        );
        if (status != 0 || !File.Exists(Pe(name)))
        {
            throw new InputException(
                _processor.Path,
                $"it made no .pe file of {name}.\n{string.Join('\n', lines.TakeLast(10))}"
            );
        }
    }

    /// <summary>Restores what NuGet has of a project's packages.config, and returns the folder.</summary>
    private string Download(string project)
    {
        string folder = _scratch.CreateSubdirectory("packages").FullName,
            file = Path.Combine(_scratch.FullName, "Packages.csproj");
        new XElement(
            "Project",
            new XAttribute("Sdk", "Microsoft.NET.Sdk"),
            new XElement("PropertyGroup", new XElement("TargetFramework", "net10.0")),
            new XElement(
                "ItemGroup",
                XDocument
                    .Load(Path.Combine(_source, project, "packages.config"))
                    .Descendants("package")
                    .Select(package => new XElement(
                        "PackageDownload",
                        new XAttribute("Include", package.Attribute("id")!.Value),
                        new XAttribute("Version", $"[{package.Attribute("version")!.Value}]")
                    ))
            )
        ).Save(file);
        ExternalProgram.Dotnet.Run(["restore", file, "--packages", folder, "--disable-build-servers"], _stop);
        return folder;
    }
}
