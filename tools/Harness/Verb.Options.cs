using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Numerics;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Harness;

// Short ways to declare arguments and options, each of which checks its value and says what it takes.
internal abstract partial class Verb
{
    private const double LongestSeconds = 2_000_000;

    public Argument<string> Path(string name, string description)
    {
        var argument = new Argument<string>(name) { Description = description };
        argument.Validators.Add(RejectOptions);
        Add(argument);
        return argument;
    }

    public Option<bool> Flag(string name, string description) =>
        Declare(new Option<bool>(name) { Description = description, Arity = ArgumentArity.Zero });

    public Option<string?> Text(string name, string valueName, string description, bool required = false) =>
        Declare(
            new Option<string?>(name)
            {
                Description = description,
                HelpName = valueName,
                Required = required,
            }
        );

    /// <summary>A number within limits that the help states.</summary>
    public Option<T?> Number<T>(string name, string description, T least, T most, T? standard = null)
        where T : struct, INumber<T>
    {
        string limits = $"{least:#,0.###} to {most:#,0.###}";
        string kind = typeof(T) == typeof(double) ? "number" : "whole number";
        T? Parse(ArgumentResult result)
        {
            string text = result.Tokens[0].Value;
            bool isNumber = T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out T value);
            if (isNumber && value >= least && value <= most)
                return value;

            result.AddError($"{name} takes a {kind} from {limits}, not {InputException.Quote(text)}.");
            return null;
        }

        Option<T?> option = WithOneValue<T?>(name, "N", $"{description} ({limits})", Parse);
        if (standard != null)
            option.DefaultValueFactory = _ => standard;
        return option;
    }

    /// <summary>One of an enum's members, by name and in any case.</summary>
    public Option<T?> Choice<T>(string name, string description, Func<T, bool>? offered = null)
        where T : struct, Enum
    {
        T[] members = [.. Enum.GetValues<T>().Where(offered ?? (_ => true))];
        string names = string.Join('|', members.Select(member => AsTyped(member.ToString())));
        T? Parse(ArgumentResult result)
        {
            string text = result.Tokens[0].Value;
            foreach (T member in members)
            {
                if (text.Equals(member.ToString(), StringComparison.OrdinalIgnoreCase))
                    return member;
            }

            result.AddError($"{name} takes {names}, not {InputException.Quote(text)}.");
            return null;
        }

        return WithOneValue<T?>(name, names, description, Parse);
    }

    /// <summary>
    /// An option with a parser of its own, which adds an error to the result if it refuses the value.
    /// </summary>
    public Option<T> WithOneValue<T>(
        string name,
        string valueName,
        string description,
        Func<ArgumentResult, T> parse
    ) =>
        Declare(
            new Option<T>(name)
            {
                Description = description,
                HelpName = valueName,
                Arity = ArgumentArity.ExactlyOne,
                CustomParser = parse,
            }
        );

    protected Option<int?> SeedOption() =>
        Number<int>("--seed", "The same seed gives the same traffic.", 0, int.MaxValue, 1);

    protected Option<double?> SecondsOption() =>
        Number("--seconds", "Stop after this long, instead of at Ctrl+C.", 0.0, LongestSeconds);

    /// <summary>Words are typed in lower case, and abbreviations such as DR8 as they are.</summary>
    private static string AsTyped(string member) => member.Any(char.IsLower) ? member.ToLowerInvariant() : member;

    /// <summary>The parser would otherwise take a mistyped option for a file's name.</summary>
    private static void RejectOptions(ArgumentResult result)
    {
        Token? option = result.Tokens.FirstOrDefault(token => token.Value.StartsWith("--", StringComparison.Ordinal));
        if (option is not null)
            result.AddError($"There is no option {option.Value}.");
    }

    private Argument<string[]> Paths(string name, string description, int least, int most)
    {
        var argument = new Argument<string[]>(name)
        {
            Description = description,
            Arity = new ArgumentArity(least, most),
            CustomParser = result => [.. result.Tokens.Select(token => token.Value)],
        };
        argument.Validators.Add(RejectOptions);
        Add(argument);
        return argument;
    }

    private Option<T> Declare<T>(Option<T> option)
    {
        Add(option);
        return option;
    }
}
