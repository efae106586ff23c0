namespace OnboardDecoder.Ground;

/// <summary>A 32-bit number as the link carries it: two 16-bit words, the high half first.</summary>
internal static class WordPair
{
    public const int Words = 2;

    public static ushort[] Split(uint value) => [(ushort)(value >> 16), (ushort)value];

    /// <summary>Reads the number in the first two words.</summary>
    public static uint Join(ReadOnlySpan<ushort> words) => (uint)words[0] << 16 | words[1];

    public static uint[] JoinAll(ReadOnlySpan<ushort> words)
    {
        uint[] values = new uint[words.Length / Words];
        for (int index = 0; index < values.Length; index++)
            values[index] = Join(words[(Words * index)..]);
        return values;
    }
}
