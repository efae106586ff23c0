using System.CommandLine;
using System.CommandLine.Parsing;
using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Harness;

/// <summary>The value of --data-rate: one rate, or the two that share a channel.</summary>
/// <param name="Rate">The only rate, or the slower of the pair.</param>
internal sealed record RateChoice(DataRate Rate, bool IsPair)
{
    private const string Singles = "DR5|DR6|DR7|DR8|DR9|DR10|DR11";
    private const string Pairs = "DR8,DR9 or DR10,DR11 or DR5,DR6";

    public static Option<RateChoice?> Declare(Verb verb, string description) =>
        verb.WithOneValue(
            "--data-rate",
            Singles,
            $"{description} Real air also takes the two rates of one channel: {Pairs}.",
            Parse
        );

    public override string ToString() => IsPair ? $"{Rate},{Rate.FastPartner()}" : $"{Rate}";

    private static RateChoice? Parse(ArgumentResult result)
    {
        string text = result.Tokens[0].Value;

        // PowerShell passes an unquoted DR8,DR9 as one argument with a space in the comma's place.
        string[] names = text.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries);
        DataRate[] rates = [.. names.Select(RateNamed).Distinct().Order()];
        if (rates is [DataRate only] && only.IsReal())
            return new RateChoice(only, IsPair: false);
        if (rates is [DataRate slow, DataRate fast] && slow.FastPartner() == fast)
            return new RateChoice(slow, IsPair: true);

        result.AddError(
            $"--data-rate takes {Singles}, or the two rates of one channel ({Pairs}), "
                + $"not {InputException.Quote(text)}."
        );
        return null;
    }

    /// <summary>Returns <see cref="DataRate.Custom"/> for a name that is no real rate's.</summary>
    private static DataRate RateNamed(string name) =>
        Enum.GetValues<DataRate>()
            .FirstOrDefault(rate => name.Equals(rate.ToString(), StringComparison.OrdinalIgnoreCase));
}
