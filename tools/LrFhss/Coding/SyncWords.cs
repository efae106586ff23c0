using System.Globalization;

namespace OnboardDecoder.Signals;

/// <summary>The 32 bits in the middle of each header. A radio sends whichever its program gives it.</summary>
internal static class SyncWords
{
    public const uint LoRaWan = 0x2C0F7995;

    /// <summary>What the library RadioLib sends unless it is told otherwise.</summary>
    public const uint RadioLib = 0x12AD101B;

    private const int HexDigits = 8;

    /// <summary>Eight hexadecimal digits.</summary>
    public static string Name(uint syncWord) => syncWord.ToString("X8", CultureInfo.InvariantCulture);

    /// <summary>Reads eight hexadecimal digits, with or without <c>0x</c> before them.</summary>
    public static bool TryParse(string text, out uint syncWord)
    {
        string digits = text.StartsWith("0x", StringComparison.OrdinalIgnoreCase) ? text[2..] : text;
        return uint.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out syncWord)
            && digits.Length == HexDigits;
    }
}
