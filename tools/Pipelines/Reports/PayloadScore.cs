using OnboardDecoder.Recordings;
using OnboardDecoder.Simulation;

namespace OnboardDecoder.Pipelines;

/// <summary>Compares two tables by their payloads, which name a frame better than its place does.</summary>
internal static class PayloadScore
{
    private const string Column = "payload";

    public static bool HasPayloads(PeekedFile file)
    {
        try
        {
            using InputFile opening = file.OpeningAsFile();
            using NamedColumns table = Open(opening);
            return true;
        }
        catch (InputException)
        {
            // The reader of frames will say what is wrong with it, if anything is.
            return false;
        }
    }

    /// <summary>Each payload that was sent matches one that was found at most.</summary>
    public static Score Of(InputFile found, InputFile sent)
    {
        Dictionary<string, int> waiting = Read(sent).CountBy(payload => payload).ToDictionary();
        List<string> payloads = Read(found);
        int matched = 0;
        foreach (string payload in payloads)
        {
            if (waiting.GetValueOrDefault(payload) == 0)
                continue;

            waiting[payload]--;
            matched++;
        }

        return new Score(matched, payloads.Count - matched, waiting.Values.Sum(), CloseLengths: matched);
    }

    private static NamedColumns Open(InputFile file) =>
        new(file, names => names.Contains(Column, StringComparer.OrdinalIgnoreCase), $"CSV with a {Column} column");

    private static List<string> Read(InputFile file)
    {
        using NamedColumns table = Open(file);
        int column = table.IndexOf(Column);
        List<string> payloads = [];
        while (table.Next(out ReadOnlySpan<char> line))
        {
            if (payloads.Count == FrameFile.MaxFrames)
                throw table.Error($"the list is past the limit of {FrameFile.MaxFrames:N0} frames. Split it.");

            string hex = table.Cell(line, column).ToString();
            if (hex.Length == 0 || hex.Length % 2 != 0 || !hex.All(char.IsAsciiHexDigit))
            {
                throw table.Error(
                    $"the payload {InputException.Quote(hex)} is not bytes in hex. "
                        + "Has a spreadsheet taken it for a number?"
                );
            }

            payloads.Add(hex.ToUpperInvariant());
        }

        return payloads;
    }
}
