using System.CommandLine;
using System.CommandLine.Parsing;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Harness;

/// <summary>The option --sync-word of recover, which takes one sync word or a list of them.</summary>
internal static class OtherSyncWordsOption
{
    private const string Name = "--sync-word";

    // Each costs a search of its own.
    private const int MostWords = 8;

    public static Option<uint[]?> Declare(Verb verb) =>
        verb.WithOneValue(
            Name,
            "HEX",
            "Also listen for this sync word of 8 hexadecimal digits, or for a list of them. LoRaWAN's is always "
                + "heard, and RadioLib's is without --data-rate.",
            Parse
        );

    private static uint[]? Parse(ArgumentResult result)
    {
        string text = result.Tokens[0].Value;

        // PowerShell passes an unquoted list as one argument, with spaces in the places of its commas.
        string[] names = text.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries);
        List<uint> words = [];
        foreach (string name in names)
        {
            if (SyncWords.TryParse(name, out uint word))
                words.Add(word);
        }

        if (words.Count == names.Length && words.Count is > 0 and <= MostWords)
            return [.. words];

        result.AddError(
            $"{Name} takes 8 hexadecimal digits, such as {SyncWords.Name(SyncWords.RadioLib)}, or a list of up to "
                + $"{MostWords} such words, not {InputException.Quote(text)}."
        );
        return null;
    }
}
