using System.CommandLine;
using System.Globalization;
using System.Numerics;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Harness;

/// <summary>A verb, with short ways to declare its options.</summary>
internal abstract class Verb : Command
{
    protected Verb(string name, string description, Terminal terminal)
        : base(name, description)
    {
        Terminal = terminal;
        SetAction(Run);
    }

    public Terminal Terminal { get; }

    /// <summary>Refuses the first of these options that the user gave, so that none is silently ignored.</summary>
    public static void Refuse(ParseResult parsed, string reason, params Option[] options)
    {
        if (options.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false }) is Option given)
            throw new InputException($"{given.Name} {reason}");
    }

    public Argument<string> Path(string name, string description)
    {
        var argument = new Argument<string>(name) { Description = description };
        argument.Validators.Add(result => RejectOptions(result));
        Add(argument);
        return argument;
    }

    public Argument<string[]> Paths(string name, string description, int least, int most)
    {
        var argument = new Argument<string[]>(name)
        {
            Description = description,
            Arity = new ArgumentArity(least, most),
            CustomParser = result => [.. result.Tokens.Select(token => token.Value)],
        };
        argument.Validators.Add(result => RejectOptions(result));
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
        var option = new Option<T?>(name)
        {
            Description = $"{description} ({limits})",
            HelpName = "N",
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result =>
            {
                if (
                    T.TryParse(result.Tokens[0].Value, NumberStyles.Float, CultureInfo.InvariantCulture, out T value)
                    && value >= least
                    && value <= most
                )
                {
                    return value;
                }

                result.AddError(
                    $"{name} takes a {(typeof(T) == typeof(double) ? "" : "whole ")}number from {limits}, not {InputException.Quote(result.Tokens[0].Value)}."
                );
                return null;
            },
        };
        if (standard != null)
            option.DefaultValueFactory = _ => standard;
        return Declare(option);
    }

    /// <summary>One of an enum's members, by name and in any case.</summary>
    public Option<T?> Choice<T>(string name, string description, Func<T, bool>? offered = null)
        where T : struct, Enum
    {
        T[] members = [.. Enum.GetValues<T>().Where(offered ?? (_ => true))];
        string names = string.Join(
            '|',
            members
                .Select(member => member.ToString())
                .Select(text => text.Any(char.IsLower) ? text.ToLowerInvariant() : text)
        );
        return Declare(
            new Option<T?>(name)
            {
                Description = description,
                HelpName = names,
                Arity = ArgumentArity.ExactlyOne,
                CustomParser = result =>
                {
                    int index = Array.FindIndex(members, member =>
                        member.ToString().Equals(result.Tokens[0].Value, StringComparison.OrdinalIgnoreCase)
                    );
                    if (index < 0)
                        result.AddError($"{name} takes {names}, not {InputException.Quote(result.Tokens[0].Value)}.");
                    return index < 0 ? null : members[index];
                },
            }
        );
    }

    protected Option<int?> SeedOption() =>
        Number<int>("--seed", "The same seed gives the same traffic.", 0, int.MaxValue, 1);

    protected Option<double?> SecondsOption() =>
        Number("--seconds", "Stop after this long, instead of at Ctrl+C.", 0.0, 2_000_000);

    protected CancellationTokenSource StopAfter(double? seconds)
    {
        var stop = CancellationTokenSource.CreateLinkedTokenSource(Terminal.Stop);
        stop.CancelAfter(seconds == null ? Timeout.InfiniteTimeSpan : TimeSpan.FromSeconds(seconds.Value));
        return stop;
    }

    /// <summary>Does the verb's work and returns the exit status.</summary>
    protected abstract int Run(ParseResult parsed);

    private static void RejectOptions(System.CommandLine.Parsing.ArgumentResult result)
    {
        if (result.Tokens.FirstOrDefault(token => token.Value.StartsWith("--", StringComparison.Ordinal)) is { } token)
            result.AddError($"There is no option {token.Value}.");
    }

    private Option<T> Declare<T>(Option<T> option)
    {
        Add(option);
        return option;
    }
}
