using System.Xml.Linq;
using Mono.Cecil;

namespace OnboardDecoder.Tests;

/// <summary>Holds the layers of docs/design.md.</summary>
public class ArchitectureTests
{
    // A project may refer to any project of a lower layer, and to those before it in its own group.
    private static readonly string[][][] Layers =
    [
        [
            ["Hal", "Firmware"],
        ],
        [
            ["Streams", "Recordings", "LrFhss", "Pictures"],
        ],
        [
            ["Radio"],
            ["Ground", "VirtualBoard"],
            ["Simulation"],
            ["Solvers"],
        ],
        [
            ["Profiling", "Toolchain", "Gateware", "Bench", "Pipelines", "Study"],
        ],
        [
            ["Plots", "Signals", "Harness"],
        ],
    ];

    private static readonly Dictionary<string, string> ToolProjects = Directory
        .GetFiles(Checkout.File("tools"), "*.csproj", SearchOption.AllDirectories)
        .Where(path => !path.Contains("DeviceStandIns"))
        .ToDictionary(Path.GetFileNameWithoutExtension);

    public static TheoryData<string> Projects => [.. ToolProjects.Keys];

    [Theory]
    [MemberData(nameof(Projects))]
    public void AProjectRefersOnlyToWhatLiesBelowIt(string project) =>
        Assert.Empty(Declared(project).Except(Below(project)));

    [Theory]
    [MemberData(nameof(Projects))]
    public void AProjectDeclaresAllThatItUses(string project) => Assert.Empty(Used(project).Except(Declared(project)));

    [Theory]
    [InlineData("ScottPlot", "Pictures")]
    [InlineData("System.CommandLine", "Harness")]
    [InlineData("Google.OrTools", "Solvers")]
    public void ALibraryStaysInsideItsProject(string library, string project) =>
        Assert.Equal([project], ToolProjects.Keys.Where(name => AssemblyReferences(name).Contains(library)));

    [Fact]
    public void TheRuleForbidsSidewaysAndUpwardReferences()
    {
        Assert.Contains("LrFhss", Below("Radio"));
        Assert.Contains("Ground", Below("VirtualBoard"));
        Assert.DoesNotContain("VirtualBoard", Below("Radio"));
        Assert.DoesNotContain("Radio", Below("Simulation"));
        Assert.DoesNotContain("Bench", Below("Pictures"));
    }

    private static string[] Below(string project)
    {
        string[][] layer = Layers.Single(groups => groups.Any(group => group.Contains(project)));
        IEnumerable<string> lower = Layers
            .TakeWhile(groups => groups != layer)
            .SelectMany(groups => groups)
            .SelectMany(group => group);
        IEnumerable<string> earlier = layer.Single(group => group.Contains(project)).TakeWhile(name => name != project);
        return [.. lower, .. earlier];
    }

    private static IEnumerable<string> Declared(string project) =>
        from reference in XDocument.Load(ToolProjects[project]).Descendants("ProjectReference")
        select Path.GetFileNameWithoutExtension(reference.Attribute("Include").Value);

    private static IEnumerable<string> Used(string project) =>
        from name in AssemblyReferences(project)
        where name.StartsWith("OnboardDecoder.", StringComparison.Ordinal)
        select name["OnboardDecoder.".Length..];

    private static string[] AssemblyReferences(string project)
    {
        string file = project == "Harness" ? "obdec.dll" : $"OnboardDecoder.{project}.dll";
        using var module = ModuleDefinition.ReadModule(Path.Combine(AppContext.BaseDirectory, file));
        return [.. module.AssemblyReferences.Select(reference => reference.Name)];
    }
}
