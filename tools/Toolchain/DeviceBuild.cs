using Mono.Cecil;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Toolchain;

/// <summary>
/// Compiles a checkout's device code and turns it into nanoCLR's .pe files, all in a temporary folder.
/// </summary>
public sealed class DeviceBuild : IDisposable
{
    private const string Solution = "OnboardDecoder.sln";
    private const int MostLinesQuoted = 10;

    private readonly string _source;
    private readonly CancellationToken _stop;
    private readonly DirectoryInfo _scratch;
    private ExternalProgram? _processor;
    private string? _libraries;

    /// <param name="source">The checkout, or null to look for it above the current folder and above obdec.</param>
    public DeviceBuild(string? source, ExternalProgram processor, CancellationToken stop)
        : this(checkout: FindCheckout(source), processor: processor.Require(), stopping: stop) { }

    /// <summary>A build that has no metadata processor until <see cref="UsePinnedProcessor"/>.</summary>
    internal DeviceBuild(string? source, CancellationToken stop)
        : this(processor: null, FindCheckout(source), stop) { }

    private DeviceBuild(ExternalProgram? processor, string checkout, CancellationToken stopping)
    {
        _source = checkout;
        _processor = processor;
        _stop = stopping;
        _scratch = Directory.CreateTempSubdirectory("obdec");
        Output = _scratch.CreateSubdirectory("out").FullName;
    }

    /// <summary>The folder with every assembly so far.</summary>
    public string Output { get; }

    internal ExternalProgram Processor =>
        _processor ?? throw new InvalidOperationException("No metadata processor has been chosen.");

    /// <summary>
    /// Makes later builds use the real libraries that a project's .nfproj refers to, from a folder or else from NuGet.
    /// Returns what is missing, or null.
    /// </summary>
    public string? UseRealLibraries(string project, string? folder)
    {
        string projectFolder = Path.Combine(_source, project);
        List<DeviceLibrary> wanted = DevicePackages.LibrariesOf(projectFolder);
        RequireFolder(folder);

        string packages = folder ?? Download(DevicePackages.PackagesOf(projectFolder));
        string libraries = _scratch.CreateSubdirectory("libraries").FullName;
        foreach (DeviceLibrary library in wanted)
        {
            string? file = DevicePackages.Find(library, packages);
            if (file == null)
                return library.Package;

            string inOutput = Path.Combine(Output, library.FileName);
            File.Copy(file, Path.Combine(libraries, library.FileName));
            File.Copy(file, inOutput);
            File.Copy(Path.ChangeExtension(file, ".pe"), Path.ChangeExtension(inOutput, ".pe"));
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
            IEnumerable<string> errors = lines.Where(line => line.Contains("error", StringComparison.Ordinal));
            string quoted = string.Join('\n', errors.Distinct().Take(MostLinesQuoted));
            throw new InputException(file, $"it did not compile.\n{quoted}");
        }
    }

    /// <summary>The .pe files of some assemblies and of all they refer to, each after those it needs.</summary>
    public List<string> Link(params string[] assemblies)
    {
        List<string> linked = [];
        foreach (string name in assemblies)
            LinkAfterItsReferences(name, linked);
        return [.. linked.Select(Pe)];
    }

    public void Dispose() => _scratch.Delete(recursive: true);

    /// <summary>Takes the pinned metadata processor from a folder of packages, or else from NuGet.</summary>
    internal void UsePinnedProcessor(string? folder)
    {
        RequireFolder(folder);
        _processor = new ProcessorPackage(folder, package => Download([package])).Prepare(_scratch);
    }

    /// <summary>Writes a source file that lasts as long as this build, and returns its path.</summary>
    internal string AddSource(string name, string text)
    {
        string path = Path.Combine(_scratch.FullName, name);
        File.WriteAllText(path, text);
        return path;
    }

    private static void RequireFolder(string? folder)
    {
        if (folder != null && !Directory.Exists(folder))
            throw new InputException(folder, "there is no such folder.");
    }

    private static string FindCheckout(string? source)
    {
        string[] starts =
            source == null ? [Environment.CurrentDirectory, AppContext.BaseDirectory] : [Path.GetFullPath(source)];
        foreach (string start in starts)
        {
            for (string? folder = start; folder != null; folder = Path.GetDirectoryName(folder))
            {
                if (File.Exists(Path.Combine(folder, Solution)))
                    return folder;
            }
        }

        throw new InputException(
            $"The firmware's sources are needed, but no {Solution} was found. "
                + "Run it in a checkout, or give --source."
        );
    }

    private string Download(List<DevicePackage> packages) =>
        DevicePackages.Download(packages, _source, _scratch, _stop);

    private string Pe(string name) => Path.Combine(Output, name + ".pe");

    private string Binary(string name)
    {
        string program = Path.Combine(Output, name + ".exe");
        return File.Exists(program) ? program : Path.Combine(Output, name + ".dll");
    }

    private string[] ReferencesOf(string name)
    {
        using AssemblyDefinition assembly = AssemblyDefinition.ReadAssembly(Binary(name));
        return [.. assembly.MainModule.AssemblyReferences.Select(reference => reference.Name)];
    }

    private void LinkAfterItsReferences(string name, List<string> linked)
    {
        if (linked.Contains(name))
            return;

        foreach (string reference in ReferencesOf(name))
            LinkAfterItsReferences(reference, linked);
        if (!File.Exists(Pe(name)))
            MakePe(name, linked);
        linked.Add(name);
    }

    private void MakePe(string name, List<string> linked)
    {
        List<string> arguments = [];
        foreach (string other in linked)
            arguments.AddRange(["-loadhints", other, Binary(other)]);
        arguments.AddRange(["-parse", Binary(name), "-compile", Pe(name), "false"]);

        (int status, List<string> lines) = Processor.Run(arguments, _stop);
        if (status != 0 || !File.Exists(Pe(name)))
        {
            string quoted = string.Join('\n', lines.TakeLast(MostLinesQuoted));
            throw new InputException(Processor.Path, $"it made no .pe file of {name}.\n{quoted}");
        }
    }
}
