using OnboardDecoder.Recordings;

namespace OnboardDecoder.Toolchain;

/// <summary>
/// The builds of nanoCLR that load the packages of firmware/App/packages.config. docs/flashing.md says how each is
/// known. Change them together.
/// </summary>
internal static class RuntimeVersion
{
    public const string Series = "1.17";

    /// <summary>What the user gives to let nanoff choose the newest.</summary>
    public const string Latest = "latest";

    // nanoFramework builds some targets at each change and the others nightly, and numbers the two kinds apart.
    private const string BuiltAtEachChange = "1.17.0.285";
    private const string BuiltNightly = "1.17.0.334";

    private static readonly string[] TargetsBuiltAtEachChange =
    [
        "ESP32_PSRAM_REV0",
        "ESP32_BLE_REV0",
        "ESP32_S3_OCTAL",
        "ESP32_S3_QUAD",
    ];

    public static string PinnedFor(string target) =>
        TargetsBuiltAtEachChange.Contains(target) ? BuiltAtEachChange : BuiltNightly;

    /// <summary>What the user should know about the version that they chose, or null if it is of our series.</summary>
    /// <exception cref="InputException">It is no version.</exception>
    public static string? WarningAbout(string version)
    {
        if (version != Latest && !(Version.TryParse(version, out Version? parsed) && parsed.Revision >= 0))
            throw new InputException($"--fwversion takes four numbers, such as {BuiltNightly}, or \"{Latest}\".");
        if (version.StartsWith($"{Series}.", StringComparison.Ordinal))
            return null;

        return $"Warning: the image is built for runtime {Series}. Runtime 2.0 loads none of its assemblies, so the "
            + "board would stay silent, and those built before 2026-03-30 leak memory at each write to the link.";
    }
}
