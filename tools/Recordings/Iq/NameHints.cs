using System.Globalization;
using System.Text.RegularExpressions;

namespace OnboardDecoder.Recordings;

/// <summary>
/// What a recording program has put into a file's name. Only a program's whole pattern counts, so that a name which
/// merely holds a number says nothing. Words may be added before and after the pattern.
/// </summary>
/// <param name="Program">The program whose pattern the name follows.</param>
internal sealed partial record NameHints(string Program, double CentreHertz, double? SampleRate, IqFormat? Format)
{
    // Anything beyond these is no setting of a receiver that could hear LR-FHSS.
    private const double LowestCentreHertz = 24e6;
    private const double HighestCentreHertz = 1e11;
    private const double LowestSampleRate = 39e3;

    private const string WordStart = "(?<![A-Za-z0-9])";
    private const string WordEnd = "(?![A-Za-z0-9])";
    private const string DateAndTime = "[0-9]{8}_[0-9]{6}";
    private const string Whole = "[0-9]{1,12}";
    private const string Decimal = Whole + @"(\.[0-9]{1,9})?";

    private bool IsPlausible =>
        CentreHertz is >= LowestCentreHertz and <= HighestCentreHertz
        && SampleRate is null or (>= LowestSampleRate and <= IqFile.MaxSampleRate);

    /// <summary>The hints in the last part of a path, or null if it follows no known pattern.</summary>
    public static NameHints? Of(string path)
    {
        string name = Path.GetFileName(path);
        NameHints? hints = OfGqrx(name) ?? OfSdrSharp(name) ?? OfSdrPlusPlus(name) ?? OfRtl433(name);
        return hints is { IsPlausible: true } ? hints : null;
    }

    /// <summary>As in gqrx_20260101_120000_868100000_250000_fc.raw, where "fc" stands for complex floats.</summary>
    private static NameHints? OfGqrx(string name) =>
        GqrxPattern().Match(name) is { Success: true } match
            ? new("Gqrx", Number(match, "centre"), Number(match, "rate"), IqFormat.Cf32)
            : null;

    /// <summary>As in SDRSharp_20260101_120000Z_868100000Hz_IQ.wav. Audio has AF in place of IQ.</summary>
    private static NameHints? OfSdrSharp(string name)
    {
        Match match = SdrSharpPattern().Match(name);
        if (!match.Success)
            return null;

        double unitHertz = match.Groups["kilo"].Success ? 1e3 : 1;
        return new("SDR#", Number(match, "centre", unitHertz), SampleRate: null, Format: null);
    }

    /// <summary>As in baseband_868100000Hz_12-00-00_01-01-2026.wav.</summary>
    private static NameHints? OfSdrPlusPlus(string name) =>
        SdrPlusPlusPattern().Match(name) is { Success: true } match
            ? new("SDR++", Number(match, "centre"), SampleRate: null, Format: null)
            : null;

    /// <summary>As in g001_868.1M_250k.cu8. Its users often put a word of their own in place of the counter.</summary>
    private static NameHints? OfRtl433(string name) =>
        Rtl433Pattern().Match(name) is { Success: true } match
            ? new("rtl_433", Number(match, "centre", unit: 1e6), Number(match, "rate", unit: 1e3), Format: null)
            : null;

    private static double Number(Match match, string group, double unit = 1) =>
        Math.Round(unit * double.Parse(match.Groups[group].Value, CultureInfo.InvariantCulture));

    [GeneratedRegex($"{WordStart}gqrx_{DateAndTime}_(?<centre>{Whole})_(?<rate>{Whole})_fc{WordEnd}")]
    private static partial Regex GqrxPattern();

    [GeneratedRegex($"_{DateAndTime}Z?_(?<centre>{Whole})(?<kilo>k)?Hz_(IQ|RF){WordEnd}")]
    private static partial Regex SdrSharpPattern();

    [GeneratedRegex($"{WordStart}baseband_(?<centre>{Whole})Hz{WordEnd}")]
    private static partial Regex SdrPlusPlusPattern();

    [GeneratedRegex($"(^|_)(?<centre>{Decimal})M_(?<rate>{Decimal})k{WordEnd}")]
    private static partial Regex Rtl433Pattern();
}
