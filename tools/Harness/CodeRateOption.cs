using System.CommandLine;
using System.CommandLine.Parsing;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Harness;

/// <summary>The option --code-rate, which takes one code rate, a list of them, or "any".</summary>
internal static class CodeRateOption
{
    private const string Name = "--code-rate";
    private const string Any = "any";

    // Network servers write 2/3 in this way.
    private const string TwoThirdsInRxpk = "4/6";

    private static readonly string Names = string.Join(", ", CodeRates.All.Select(CodeRates.Name));

    public static Option<CodeRate[]?> Declare(Verb verb, string description) =>
        verb.WithOneValue(Name, $"{Any}|LIST", $"{description} Give {Any}, or some of {Names}.", Parse);

    /// <summary>Returns null if the option is not given, for which the parser has an empty list.</summary>
    public static CodeRate[]? Read(ParseResult parsed, Option<CodeRate[]?> option) =>
        parsed.GetValue(option) is { Length: > 0 } codeRates ? codeRates : null;

    private static CodeRate[]? Parse(ArgumentResult result)
    {
        string text = result.Tokens[0].Value;
        if (text.Equals(Any, StringComparison.OrdinalIgnoreCase))
            return [.. CodeRates.All];

        // PowerShell passes an unquoted list as one argument, with spaces in the places of its commas.
        string usualSpelling = text.Replace(TwoThirdsInRxpk, CodeRate.TwoThirds.Name());
        HashSet<string> names = [.. usualSpelling.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries)];
        CodeRate[] codeRates = [.. CodeRates.All.Where(codeRate => names.Contains(codeRate.Name()))];
        if (codeRates.Length > 0 && codeRates.Length == names.Count)
            return codeRates;

        result.AddError($"{Name} takes {Any}, or a list from {Names}, not {InputException.Quote(text)}.");
        return null;
    }
}
