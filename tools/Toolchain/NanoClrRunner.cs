using System.Globalization;
using Mono.Cecil;
using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Toolchain;

/// <summary>Runs the device tests and replays on the real nanoCLR.</summary>
public sealed class NanoClrRunner
{
    private const string Replayer = "OnboardDecoder.DeviceReplay";
    private const string Tests = "NFUnitTest";
    private const string TestLauncher = "nanoFramework.UnitTestLauncher";
    private const int TimeLimitMinutes = 10;
    private const int LastLinesQuoted = 12;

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
        // Without the real launcher, the replayer runs the tests when it is given an empty tape.
        string[] launcher = HasRealTestFramework ? [TestLauncher] : ReplayerWith([]);
        List<string> lines = Run([Tests, .. launcher]);

        int declared = CountDeclaredTests();
        int passed = After("Test passed,", lines).Count();
        List<string> failures = [.. After("Test failed,", lines)];
        if (passed + failures.Count != declared)
            failures.Add(Stopped(lines));
        return new DeviceTestResult(declared, passed, failures);
    }

    public DeviceReplayResult Replay(DecoderSettings settings, FlagMatrix matrix) =>
        Replay(TapeRecorder.Record(settings, matrix), matrix.Slots);

    /// <summary>
    /// Replays with a board's buffers, on a clock that runs ahead of the slots for a while, so that the firmware sheds
    /// work.
    /// </summary>
    public DeviceReplayResult ReplayFallingBehind(DecoderSettings settings, FlagMatrix matrix) =>
        Replay(TapeRecorder.Record(settings, matrix, fallsBehind: true), matrix.Slots);

    private DeviceReplayResult Replay(Tape tape, int slots)
    {
        List<string> lines = Run(ReplayerWith(tape.Words));
        return new DeviceReplayResult(
            tape.Output.Length,
            Difference(tape.Output, lines),
            Firmware: Microseconds("firmware ", lines) / slots,
            AsPrinted: Microseconds("printed ", lines),
            WithEarlyExit: Microseconds("early ", lines)
        );
    }

    private static string? Difference(byte[] expected, List<string> lines)
    {
        if (!lines.Contains("end"))
            return Stopped(lines);

        byte[] output = [.. After("output ", lines).SelectMany(Convert.FromBase64String)];
        if (output.SequenceEqual(expected))
            return null;

        int sameBytes = output.AsSpan().CommonPrefixLength(expected);
        return $"{output.Length:N0} bytes for the desktop's {expected.Length:N0}, "
            + $"first differing at byte {sameBytes:N0}";
    }

    private static double? Microseconds(string label, List<string> lines)
    {
        string? ticks = After(label, lines).FirstOrDefault();
        return ticks == null ? null : double.Parse(ticks, CultureInfo.InvariantCulture) / TimeSpan.TicksPerMicrosecond;
    }

    private static bool IsTest(MethodDefinition method) =>
        method.CustomAttributes.Any(attribute => attribute.AttributeType.Name == "TestMethodAttribute");

    /// <summary>The rest of each line that starts with a prefix.</summary>
    private static IEnumerable<string> After(string prefix, List<string> lines) =>
        lines.Where(line => line.StartsWith(prefix, StringComparison.Ordinal)).Select(line => line[prefix.Length..]);

    private static string Stopped(List<string> lines) =>
        $"nanoCLR stopped early:\n{string.Join('\n', lines.TakeLast(LastLinesQuoted))}";

    private List<string> Run(string[] assemblies)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(_stop);
        List<string> files = _build.Link(assemblies);
        limit.CancelAfter(TimeSpan.FromMinutes(TimeLimitMinutes));
        try
        {
            List<string> lines = _runtime.Run(["--assemblies", .. files], limit.Token).Lines;
            return lines.ConvertAll(line => line.Trim());
        }
        catch (OperationCanceledException) when (!_stop.IsCancellationRequested)
        {
            return [$"It was still running after {TimeLimitMinutes} minutes."];
        }
    }

    private int CountDeclaredTests()
    {
        using ModuleDefinition tests = ModuleDefinition.ReadModule(Path.Combine(_build.Output, Tests + ".dll"));
        return tests.Types.SelectMany(type => type.Methods).Count(IsTest);
    }

    /// <summary>The names of the assemblies that replay a tape.</summary>
    private string[] ReplayerWith(ushort[] tape) => [.. TapeAssemblies.Write(tape, _build.Output), Replayer];
}
