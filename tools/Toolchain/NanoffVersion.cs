using System.Text.RegularExpressions;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Toolchain;

/// <summary>The versions of nanoff whose options and output we know.</summary>
internal static partial class NanoffVersion
{
    /// <summary>The version whose source was read. Some earlier ones report success without having written.</summary>
    public static readonly Version Pinned = new(2, 5, 162);

    public static string InstallCommand =>
        $"dotnet tool install --global nanoff --version {Pinned} --allow-roll-forward";

    /// <summary>The version in what nanoff prints for --version, if it is the pinned one or a later 2.x.</summary>
    /// <exception cref="InputException">It is another.</exception>
    public static Version RequireUsable(IEnumerable<string> printed, ExternalProgram nanoff)
    {
        string number = ThreeNumbers().Match(string.Join('\n', printed)).Value;
        string cause;
        if (!Version.TryParse(number, out Version? version))
            cause = "it does not say which version it is";
        else if (version.Major > Pinned.Major)
            cause = $"version {version} no longer takes the options that obdec gives it";
        else if (version < Pinned)
            cause = $"version {version} is older than obdec can rely on";
        else
            return version;

        throw new InputException(
            nanoff.Path,
            $"{cause}. Replace it: run \"dotnet tool uninstall --global nanoff\", and then \"{InstallCommand}\"."
        );
    }

    [GeneratedRegex(@"\d+\.\d+\.\d+")]
    private static partial Regex ThreeNumbers();
}
