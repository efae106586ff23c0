using System.Globalization;
using System.Text.RegularExpressions;

namespace OnboardDecoder.Toolchain;

/// <summary>The chip on a port, as nanoff's --devicedetails describes it.</summary>
/// <param name="Family">Such as ESP32 or ESP32-S3.</param>
/// <param name="Revision">The silicon's major revision, if it was given.</param>
/// <param name="FlashMegabytes">The size of its flash, if it was given.</param>
internal sealed partial record ConnectedChip(string Family, int? Revision, int? FlashMegabytes)
{
    private const int LeastFlashMegabytes = 4;
    private const int RevisionOfRev3Targets = 3;

    /// <summary>Returns null if the lines name no chip.</summary>
    public static ConnectedChip? From(IEnumerable<string> lines)
    {
        string details = string.Join('\n', lines);
        Match family = FamilyLine().Match(details);
        if (!family.Success)
            return null;

        return new ConnectedChip(
            family.Groups[1].Value,
            NumberIn(RevisionNote().Match(details)),
            NumberIn(FlashSizeLine().Match(details))
        );
    }

    /// <summary>Why an image for <paramref name="chip"/> would not run here, or null if it would.</summary>
    /// <param name="chip">The chip that the image was built for.</param>
    /// <param name="targetToInstall">The runtime that is about to be installed, if any.</param>
    public string? WhyUnfitFor(Chip chip, string? targetToInstall)
    {
        if (Family != FamilyOf(chip))
        {
            IEnumerable<string> remedies = Enum.GetValues<Chip>()
                .Where(other => FamilyOf(other) == Family)
                .Select(other => $"Build it again with --chip {other.ToString().ToLowerInvariant()}.");
            string remedy = remedies.FirstOrDefault("The firmware does not run on that chip.");
            return $"it was built for the {FamilyOf(chip)}, and the board has an {Family}. {remedy}";
        }

        if (FlashMegabytes < LeastFlashMegabytes)
            return $"it needs {LeastFlashMegabytes} MB of flash, and the board has {FlashMegabytes} MB.";

        bool needsRevision3 = targetToInstall?.Contains("REV3", StringComparison.Ordinal) == true;
        if (needsRevision3 && Revision < RevisionOfRev3Targets)
            return $"{targetToInstall} does not run on this chip, of revision {Revision}. Choose a REV0 --target.";
        return null;
    }

    private static string FamilyOf(Chip chip) => chip == Chip.Esp32 ? "ESP32" : "ESP32-S3";

    private static int? NumberIn(Match match) =>
        match.Success ? int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture) : null;

    [GeneratedRegex(@"Connected to:\s+(ESP[\w-]+)")]
    private static partial Regex FamilyLine();

    [GeneratedRegex(@"\(revision v([0-9]{1,3})\.")]
    private static partial Regex RevisionNote();

    [GeneratedRegex("Flash size ([0-9]{1,4})MB")]
    private static partial Regex FlashSizeLine();
}
