namespace OnboardDecoder.Recordings;

/// <summary>
/// Bad usage or input. The message is complete: the place, the cause and, where there is one, the remedy.
/// </summary>
public sealed class InputException(string message) : Exception(message)
{
    private const int LongestQuote = 24;

    public InputException(string file, string cause)
        : this($"{file}: {cause}") { }

    public InputException(string file, long line, string cause)
        : this($"{file}, line {line}: {cause}") { }

    /// <summary>A piece of a user's file, made short and safe to print on a terminal.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        char[] start = text[..Math.Min(text.Length, LongestQuote)].ToArray();
        string printable = string.Concat(start.Select(character => char.IsControl(character) ? '?' : character));
        string ellipsis = text.Length > LongestQuote ? "..." : "";
        return $"\"{printable}{ellipsis}\"";
    }
}
