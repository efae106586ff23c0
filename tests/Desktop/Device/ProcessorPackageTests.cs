using System.IO.Compression;
using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Tests;

/// <summary>Each test has a checkout of its own, whose only NuGet source is its own folder.</summary>
public sealed class ProcessorPackageTests : IDisposable
{
    private const string Id = "nanoFramework.Tools.MetadataProcessor.CLI";

    private readonly Workspace _work = new();

    public ProcessorPackageTests()
    {
        File.WriteAllText(_work["OnboardDecoder.sln"], "");
        File.WriteAllText(
            _work["NuGet.config"],
            """<configuration><packageSources><clear /><add key="here" value="." /></packageSources></configuration>"""
        );
        Pack("System.Drawing.Common", "10.0.0", "lib/net10.0/System.Drawing.Common.dll");
    }

    public void Dispose() => _work.Dispose();

    [Fact]
    public void ThePinnedVersionIsRestoredAndNeedsNoMono()
    {
        PackProcessor("3.0.100");
        PackProcessor("3.0.101");
        using var build = new DeviceBuild(_work["."], default);
        build.UsePinnedProcessor(null);

        Assert.Equal("3.0.100", File.ReadAllText(build.Processor.Path));
        Assert.DoesNotMatch("^mono ", build.Processor.Show([]));
    }

    [Fact]
    public void AFolderOfPackagesIsUsedBeforeNuGet()
    {
        ZipFile.ExtractToDirectory(PackProcessor("3.0.100"), _work[$"unpacked/{Id}.3.0.100"]);
        File.Delete(_work[$"{Id}.3.0.100.nupkg"]);
        using var build = new DeviceBuild(_work["."], default);
        build.UsePinnedProcessor(_work["unpacked"]);

        Assert.Equal("3.0.100", File.ReadAllText(build.Processor.Path));
    }

    [Fact]
    public void AnotherVersionDoesNotStandInForIt()
    {
        PackProcessor("3.0.101");
        _work.Run("image @app.bin --source @.").IsRefused($"{Id}.3.0.100 is not in", "--metadata-processor");
        Assert.DoesNotContain("app.bin", _work.Files);
    }

    private string PackProcessor(string version) =>
        Pack(Id, version, $"content/MetadataProcessor/{ProcessorPackage.FileName}");

    /// <summary>Makes a package whose one file holds its version, and returns its path.</summary>
    private string Pack(string id, string version, string file)
    {
        string path = _work[$"{id}.{version}.nupkg"];
        using ZipArchive package = ZipFile.Open(path, ZipArchiveMode.Create);
        void Add(string name, string text)
        {
            using var entry = new StreamWriter(package.CreateEntry(name).Open());
            entry.Write(text);
        }

        Add($"{id}.nuspec", $"<package><metadata><id>{id}</id><version>{version}</version></metadata></package>");
        Add(file, version);
        return path;
    }
}
