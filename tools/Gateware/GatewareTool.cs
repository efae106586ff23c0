using System.Text.RegularExpressions;
using OnboardDecoder.Recordings;
using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Gateware;

/// <summary>One of the programs that simulate the gateware or build its bitstream. It is found on the PATH.</summary>
internal sealed partial class GatewareTool
{
    private const int LinesQuotedFromAFailure = 20;

    private readonly ExternalProgram _program;
    private readonly string? _versionOption;

    private GatewareTool(string name, string package, string? versionOption)
    {
        Name = name;
        Package = package;
        _versionOption = versionOption;
        _program = ExternalProgram.Named(name, Advice);
    }

    public static GatewareTool Verilator { get; } = new("verilator", "verilator", "--version");

    public static GatewareTool Make { get; } = new("make", "make", "--version");

    /// <summary>The compiler that Verilator's makefiles name. On macOS this name starts Clang.</summary>
    public static GatewareTool Compiler { get; } = new("g++", "g++", "--version");

    public static GatewareTool Yosys { get; } = new("yosys", "yosys", "-V");

    public static GatewareTool Nextpnr { get; } = new("nextpnr-ice40", "nextpnr-ice40", "--version");

    public static GatewareTool Icepack { get; } = new("icepack", "fpga-icestorm", versionOption: null);

    public static IReadOnlyList<GatewareTool> ForSimulation { get; } = [Verilator, Make, Compiler];

    public static IReadOnlyList<GatewareTool> ForBitstream { get; } = [Yosys, Nextpnr, Icepack];

    /// <summary>The program's name, as it is typed.</summary>
    public string Name { get; }

    /// <summary>The Debian package that holds it.</summary>
    public string Package { get; }

    public bool IsPresent => _program.IsPresent;

    /// <summary>How to get the program.</summary>
    public string Advice => AdviceFor([this]);

    /// <summary>Says which of the tools are missing and how to install them, or gives null if none is.</summary>
    public static string? WhatIsMissing(IEnumerable<GatewareTool> tools)
    {
        GatewareTool[] missing = [.. tools.Where(tool => !tool.IsPresent)];
        if (missing.Length == 0)
            return null;

        string names = string.Join(", ", missing.Select(tool => tool.Name));
        return $"{names}: not found on the PATH. {AdviceFor(missing)}";
    }

    /// <summary>Fails now, before any long work, if one of the tools is not there.</summary>
    public static void Require(IEnumerable<GatewareTool> tools)
    {
        if (WhatIsMissing(tools) is string message)
            throw new InputException(message);
    }

    /// <summary>A version such as "5.006". It is null if the program is missing or does not state one.</summary>
    public string? Version(CancellationToken stop)
    {
        if (_versionOption == null || !IsPresent)
            return null;

        (int status, List<string> lines) = _program.Run([_versionOption], stop);
        Match number = VersionNumber().Match(string.Join('\n', lines));
        return status == 0 && number.Success ? number.Value : null;
    }

    /// <summary>Runs the program, and fails with the end of what it printed unless it succeeds.</summary>
    public void RunToSuccess(IEnumerable<string> arguments, CancellationToken stop)
    {
        (int status, List<string> lines) = _program.Run(arguments, stop);
        if (status != 0)
            throw new InputException(Name, $"it failed with status {status}:\n{LastLines(lines)}");
    }

    private static string LastLines(IEnumerable<string> lines) =>
        string.Join('\n', lines.TakeLast(LinesQuotedFromAFailure));

    private static string AdviceFor(IEnumerable<GatewareTool> tools)
    {
        string packages = string.Join(' ', tools.Select(tool => tool.Package));
        return $"On Debian or Ubuntu, run \"sudo apt-get install {packages}\". Elsewhere, install YosysHQ's "
            + "OSS CAD Suite, and make and g++ for simulation.";
    }

    [GeneratedRegex(@"\d+(\.\d+)+")]
    private static partial Regex VersionNumber();
}
