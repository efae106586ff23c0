using System.Globalization;
using System.Runtime.InteropServices;
using Mono.Cecil;
using Mono.Cecil.Cil;
using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Toolchain;

/// <summary>A replay on nanoCLR. Times are microseconds for one slot.</summary>
/// <param name="Difference">How the output differs from the desktop's, or null if it is the same.</param>
public sealed record DeviceReplayResult(
    int Bytes,
    string? Difference,
    double? Firmware,
    double? AsPrinted,
    double? WithEarlyExit
)
{
    public double? SpeedUp => AsPrinted / Firmware;
}

public sealed record DeviceTestResult(int Declared, int Passed, IReadOnlyList<string> Failures)
{
    public bool AllPassed => Declared > 0 && Passed == Declared && Failures.Count == 0;
}

/// <summary>Runs the device tests and replays on the real nanoCLR.</summary>
public sealed class NanoClrRunner
{
    private const string Replayer = "OnboardDecoder.DeviceReplay";
    private const string Tests = "NFUnitTest";

    // An assembly's strings must fit 64 KB.
    private const int ChunkBytes = 45_000;

    private readonly DeviceBuild _build;
    private readonly ExternalProgram _runtime;
    private readonly CancellationToken _stop;

    public NanoClrRunner(DeviceBuild build, ExternalProgram runtime, string? packages, CancellationToken stop)
    {
        _build = build;
        _runtime = runtime;
        _stop = stop;
        string? missing = build.UseRealLibraries("tests/Device", packages);
        if (missing != null && packages != null)
            throw new InputException(packages, $"it does not hold {missing}, with its .dll and .pe files.");
        HasRealTestFramework = missing == null;
        build.Compile("tests/DeviceReplay");
        build.Compile("tests/Device");
    }

    public bool HasRealTestFramework { get; }

    public DeviceTestResult RunTests()
    {
        List<string> lines = Run(
            HasRealTestFramework ? [Tests, "nanoFramework.UnitTestLauncher"] : [Tests, .. WriteTape([]), Replayer]
        );
        using ModuleDefinition tests = ModuleDefinition.ReadModule(Path.Combine(_build.Output, Tests + ".dll"));
        int declared = tests
            .Types.SelectMany(type => type.Methods)
            .Count(method =>
                method.CustomAttributes.Any(attribute => attribute.AttributeType.Name == "TestMethodAttribute")
            );
        int passed = After("Test passed,", lines).Count();
        List<string> failures = [.. After("Test failed,", lines)];
        return new DeviceTestResult(
            declared,
            passed,
            passed + failures.Count == declared ? failures : [.. failures, Stopped(lines)]
        );
    }

    public DeviceReplayResult Replay(DecoderSettings settings, FlagMatrix matrix) =>
        Replay(TapeRecorder.Record(settings, matrix), matrix.Slots);

    /// <summary>Replays with a board's buffers, on a clock that runs ahead of the slots for a while, so that the firmware sheds work.</summary>
    public DeviceReplayResult ReplayFallingBehind(DecoderSettings settings, FlagMatrix matrix) =>
        Replay(TapeRecorder.Record(settings, matrix, fallsBehind: true), matrix.Slots);

    private DeviceReplayResult Replay(Tape tape, int slots)
    {
        List<string> lines = Run([.. WriteTape(tape.Words), Replayer]);
        byte[] output = [.. After("output ", lines).SelectMany(Convert.FromBase64String)];
        string? difference =
            !lines.Contains("end") ? Stopped(lines)
            : output.SequenceEqual(tape.Output) ? null
            : $"{output.Length:N0} bytes for the desktop's {tape.Output.Length:N0}, first differing at byte {output.AsSpan().CommonPrefixLength(tape.Output):N0}";
        double? Microseconds(string label) =>
            After(label, lines).FirstOrDefault() is string ticks
                ? double.Parse(ticks, CultureInfo.InvariantCulture) / 10
                : null;
        return new DeviceReplayResult(
            tape.Output.Length,
            difference,
            Microseconds("firmware ") / slots,
            Microseconds("printed "),
            Microseconds("early ")
        );
    }

    private static IEnumerable<string> After(string prefix, List<string> lines) =>
        lines.Where(line => line.StartsWith(prefix, StringComparison.Ordinal)).Select(line => line[prefix.Length..]);

    private static string Stopped(List<string> lines) =>
        $"nanoCLR stopped early:\n{string.Join('\n', lines.TakeLast(12))}";

    private List<string> Run(string[] assemblies)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(_stop);
        List<string> files = _build.Link(assemblies);
        limit.CancelAfter(TimeSpan.FromMinutes(10));
        try
        {
            return [.. _runtime.Run(["--assemblies", .. files], limit.Token).Lines.Select(line => line.Trim())];
        }
        catch (OperationCanceledException) when (!_stop.IsCancellationRequested)
        {
            return ["It was still running after 10 minutes."];
        }
    }

    /// <summary>Wraps the words, after their count, in assemblies that each return a part as text.</summary>
    private List<string> WriteTape(ushort[] words)
    {
        using AssemblyDefinition core = AssemblyDefinition.ReadAssembly(Path.Combine(_build.Output, "mscorlib.dll"));
        ushort[] counted = [.. TapeRecorder.Split(words.Length), .. words];
        List<string> names = [];
        foreach (byte[] chunk in MemoryMarshal.AsBytes(counted.AsSpan()).ToArray().Chunk(ChunkBytes))
        {
            string name = $"Tape{names.Count}";
            using AssemblyDefinition assembly = AssemblyDefinition.CreateAssembly(
                new AssemblyNameDefinition(name, new Version(1, 0, 0, 0)),
                name,
                ModuleKind.Dll
            );
            ModuleDefinition module = assembly.MainModule;
            module.AssemblyReferences.Add(AssemblyNameReference.Parse(core.FullName));
            var method = new MethodDefinition(
                "Text",
                MethodAttributes.Public | MethodAttributes.Static,
                module.TypeSystem.String
            );
            method.Body.Instructions.Add(Instruction.Create(OpCodes.Ldstr, Convert.ToBase64String(chunk)));
            method.Body.Instructions.Add(Instruction.Create(OpCodes.Ret));
            module.Types.Add(
                new TypeDefinition("Tape", "Data", TypeAttributes.Public, module.TypeSystem.Object)
                {
                    Methods = { method },
                }
            );
            assembly.Write(Path.Combine(_build.Output, name + ".dll"));
            File.Delete(Path.Combine(_build.Output, name + ".pe"));
            names.Add(name);
        }

        return names;
    }
}
