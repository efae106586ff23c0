namespace OnboardDecoder.Hal;

/// <summary>The layout of one slot in a buffer of words. The first two words belong to the SPI framing.</summary>
public static class SlotRecord
{
    /// <summary>Index of the word that holds the tag, the channel and the status bits.</summary>
    public const int Status = 2;

    /// <summary>Index of the slot counter's low half.</summary>
    public const int CounterLow = 3;

    /// <summary>Index of the slot counter's high half.</summary>
    public const int CounterHigh = 4;

    /// <summary>Index of the first flag word. Column c is bit c % 16 of word c / 16.</summary>
    public const int Flags = 5;

    /// <summary>The status word's high byte. The channel is the nibble below it.</summary>
    public const int Tag = 0xA500;

    /// <summary>Status bit: nothing was measured in this slot.</summary>
    public const int Blank = 1;

    /// <summary>Status bit: the FIFO dropped the slots before this one.</summary>
    public const int Overflow = 2;

    /// <summary>Status bit: this slot does not continue the earlier ones.</summary>
    public const int Restart = 4;

    /// <summary>All three status bits.</summary>
    public const int StatusBits = Blank | Overflow | Restart;

    /// <summary>Words that hold the flags of so many columns.</summary>
    public static int FlagWords(int columns) => (columns + 15) >> 4;

    /// <summary>Words in a whole buffer, check value included.</summary>
    public static int Words(int columns) => Flags + FlagWords(columns) + 1;
}
