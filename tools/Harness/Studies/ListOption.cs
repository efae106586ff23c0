using System.CommandLine;
using System.CommandLine.Parsing;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Harness;

/// <summary>An option that takes one value, or several with commas between them.</summary>
internal static class ListOption
{
    private const string Any = "any";

    /// <summary>Some of a few named values, or all of them with "any".</summary>
    public static Option<T[]?> OfNames<T>(
        Verb verb,
        string name,
        string description,
        IReadOnlyList<T> all,
        Func<T, string> nameOf
    )
    {
        string names = string.Join(", ", all.Select(nameOf));
        T[] ValuesNamed(string word) => [.. all.Where(value => IsSame(word, Any) || IsSame(word, nameOf(value)))];
        return Declare(
            verb,
            name,
            $"{Any}|LIST",
            $"{description} Give {Any}, or some of {names}.",
            $"{Any}, or a list from {names}",
            ValuesNamed
        );
    }

    /// <param name="takes">What the option takes, for the message that refuses anything else.</param>
    /// <param name="valuesOf">What one word of the list stands for, which is nothing if it is wrong.</param>
    public static Option<T[]?> Declare<T>(
        Verb verb,
        string name,
        string valueName,
        string description,
        string takes,
        Func<string, T[]> valuesOf
    )
    {
        T[]? Parse(ArgumentResult result)
        {
            // PowerShell passes an unquoted list as one argument, with spaces in the places of its commas.
            string text = result.Tokens[0].Value;
            T[][] ofEachWord = [.. text.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries).Select(valuesOf)];
            if (ofEachWord.Length > 0 && ofEachWord.All(values => values.Length > 0))
                return [.. ofEachWord.SelectMany(values => values).Distinct()];

            result.AddError($"{name} takes {takes}, not {InputException.Quote(text)}.");
            return null;
        }

        return verb.WithOneValue(name, valueName, description, Parse);
    }

    /// <summary>Returns null if the option is not given, for which the parser has an empty list.</summary>
    public static T[]? Read<T>(ParseResult parsed, Option<T[]?> option) =>
        parsed.GetValue(option) is { Length: > 0 } values ? values : null;

    private static bool IsSame(string word, string name) => word.Equals(name, StringComparison.OrdinalIgnoreCase);
}
