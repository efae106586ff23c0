using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Simulation;

/// <summary>
/// Frames that a radio can send, but LoRaWAN does not. Each frame draws its own format, and whatever is null here stays
/// as its data rate has it.
/// </summary>
public sealed record FrameFormats
{
    public IReadOnlyList<CodeRate>? CodeRates { get; init; }

    /// <summary>The numbers of header replicas, from 1 to 4.</summary>
    public IReadOnlyList<int>? Headers { get; init; }

    /// <summary>Payloads are uniform in length within this, as far as a radio can send them in their format.</summary>
    public (int Fewest, int Most)? PayloadBytes { get; init; }

    /// <exception cref="InputException">No radio could send some of the frames.</exception>
    internal void RequireSendable(IEnumerable<DataRate> rates)
    {
        if (
            CodeRates is []
            || Headers is []
            || Headers?.Any(count => count is < 1 or > FrameLimits.MostHeaders) == true
        )
        {
            throw new InputException($"A frame has a code rate, and from 1 to {FrameLimits.MostHeaders} headers.");
        }

        if (PayloadBytes is not (int fewest, int most))
            return;
        if (fewest < 1 || most < fewest)
            throw new InputException($"No payload has from {fewest} to {most} bytes.");

        foreach (CodeRate codeRate in CodeRates ?? rates.Select(Signals.CodeRates.Of))
        {
            int headers = Headers?.Max() ?? UsualHeaders(codeRate);
            int limit = FrameLimits.MostBytes(codeRate, headers);
            if (fewest > limit)
            {
                throw new InputException(
                    $"With the code rate {codeRate.Name()} and {headers} headers, a radio sends at most {limit} bytes, "
                        + $"not {fewest}."
                );
            }
        }
    }

    /// <summary>Draws only what has been given, so that LoRaWAN's traffic keeps its seeds.</summary>
    internal (CodeRate CodeRate, int Headers) Draw(DataRate rate, Random random)
    {
        CodeRate codeRate = CodeRates == null ? Signals.CodeRates.Of(rate) : CodeRates[random.Next(CodeRates.Count)];
        int headers = Headers == null ? UsualHeaders(codeRate) : Headers[random.Next(Headers.Count)];
        return (codeRate, headers);
    }

    private static int UsualHeaders(CodeRate codeRate) =>
        (codeRate == CodeRate.OneThird ? DataRate.DR8 : DataRate.DR9).Headers();
}
