using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using OnboardDecoder.Plots;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Harness;

/// <summary>The time that a picture of frames shows.</summary>
internal sealed class PlotSpanOption
{
    // Over thirty years, which keeps every count of slots far inside its type.
    private const double LatestSeconds = 1e9;

    // A picture needs a slot or two to draw.
    private const double ShortestSeconds = 0.2;

    private readonly Option<PlotSpan?> _span;
    private readonly Option<string?>? _plot;
    private readonly double _mostSeconds;

    /// <param name="plot">The option that asks for the picture, or null if there always is one.</param>
    /// <param name="mostSeconds">The longest span that the picture can hold, if it has a limit.</param>
    public PlotSpanOption(Verb verb, Option<string?>? plot, double? mostSeconds = null)
    {
        _plot = plot;
        _mostSeconds = mostSeconds ?? LatestSeconds;
        string limit = mostSeconds == null ? "" : $", up to {mostSeconds:0.##} s long";
        _span = verb.WithOneValue(
            "--plot-span",
            "FROM:TO",
            $"The seconds from the input's start that the picture shows{limit}. Either end may be left out.",
            Parse
        );
    }

    public PlotSpan Read(ParseResult parsed)
    {
        if (_plot != null && parsed.GetValue(_plot) == null)
            Verb.Refuse(parsed, "is for --plot.", _span);
        return parsed.GetValue(_span) ?? default;
    }

    private static bool TryReadSeconds(string text, out double? seconds)
    {
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        seconds = isNumber ? value : null;
        return text.Length == 0 || seconds is >= 0 and <= LatestSeconds;
    }

    private PlotSpan? Parse(ArgumentResult result)
    {
        string text = result.Tokens[0].Value;
        if (
            text.Split(':') is not [string fromText, string toText]
            || !TryReadSeconds(fromText, out double? from)
            || !TryReadSeconds(toText, out double? to)
        )
        {
            result.AddError(
                $"--plot-span takes FROM:TO in seconds, such as 10:14.5, not {InputException.Quote(text)}."
            );
            return null;
        }

        var span = new PlotSpan(from ?? 0, to);
        double? seconds = to == null ? null : Math.Round(to.Value - span.From, digits: 6);
        if (seconds < ShortestSeconds)
            result.AddError($"--plot-span must end at least {ShortestSeconds} s after it begins.");
        else if (seconds > _mostSeconds)
            result.AddError($"--plot-span is {seconds:0.###} s long, and this picture holds {_mostSeconds:0.##} s.");
        return span;
    }
}
