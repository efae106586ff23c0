using System.CommandLine;
using System.CommandLine.Parsing;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;
using OnboardDecoder.Simulation;

namespace OnboardDecoder.Harness;

/// <summary>The part of simulate that sends frames beyond LoRaWAN's.</summary>
internal sealed class FormatOptions(Verb verb)
{
    private readonly Option<CodeRate[]?> _codeRates = CodeRateOption.Declare(
        verb,
        "Real air: each frame draws its code rate from these, in place of its data rate's."
    );

    private readonly Option<NumberRange?> _headers = DeclareRange(
        verb,
        "--headers",
        "Real air: the replicas of each header. The default is 3 at the code rate 1/3, and otherwise 2.",
        FrameLimits.MostHeaders
    );

    private readonly Option<NumberRange?> _payloadBytes = DeclareRange(
        verb,
        "--payload-bytes",
        "Real air: payload lengths beyond LoRaWAN's, as far as a radio can send them in each frame's format.",
        FrameLimits.LongestPayload
    );

    public Option[] All => [_codeRates, _headers, _payloadBytes];

    public bool GivesLengths(ParseResult parsed) => parsed.GetValue(_payloadBytes) != null;

    /// <summary>Returns null if all frames are to be LoRaWAN's.</summary>
    public FrameFormats? Read(ParseResult parsed)
    {
        NumberRange? headers = parsed.GetValue(_headers);
        NumberRange? bytes = parsed.GetValue(_payloadBytes);
        var formats = new FrameFormats
        {
            CodeRates = CodeRateOption.Read(parsed, _codeRates),
            Headers = headers == null ? null : [.. Enumerable.Range(headers.Least, headers.Most - headers.Least + 1)],
            PayloadBytes = bytes == null ? null : (bytes.Least, bytes.Most),
        };
        return formats == new FrameFormats() ? null : formats;
    }

    private static Option<NumberRange?> DeclareRange(Verb verb, string name, string description, int limit)
    {
        NumberRange? Parse(ArgumentResult result)
        {
            string text = result.Tokens[0].Value;
            int[] ends = Array.ConvertAll(text.Split('-'), end => int.TryParse(end, out int number) ? number : 0);
            if (ends.Length <= 2 && ends[0] >= 1 && ends[0] <= ends[^1] && ends[^1] <= limit)
                return new NumberRange(ends[0], ends[^1]);

            result.AddError($"{name} takes a number or a range within 1-{limit}, not {InputException.Quote(text)}.");
            return null;
        }

        return verb.WithOneValue(name, "N|N-M", $"{description} (1 to {limit})", Parse);
    }

    private sealed record NumberRange(int Least, int Most);
}
