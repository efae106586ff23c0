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

/// <summary>A run of the device tests on nanoCLR.</summary>
public sealed record DeviceTestResult(int Declared, int Passed, IReadOnlyList<string> Failures)
{
    public bool AllPassed => Declared > 0 && Passed == Declared && Failures.Count == 0;
}
