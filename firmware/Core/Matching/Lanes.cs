namespace OnboardDecoder.Firmware;

/// <summary>Arithmetic on words of lanes.</summary>
internal static class Lanes
{
    /// <summary>The lanes in a word.</summary>
    internal const int PerWord = 64;

    /// <summary>The 64 powers of two leave 64 different remainders by this.</summary>
    internal const int IndexModulus = 67;

    /// <summary>A word with its lowest <paramref name="count"/> bits set.</summary>
    internal static ulong Lowest(int count) => count >= PerWord ? ulong.MaxValue : (1UL << count) - 1;

    /// <summary>One slot's lanes, repeated for each start slot of a batch.</summary>
    internal static ulong InEverySlot(ulong lanes, DecoderSettings settings)
    {
        for (int age = 1; age < settings.BatchDepth; age++)
            lanes |= lanes << settings.LanesPerSlot;
        return lanes;
    }

    /// <summary>The table that turns a lone bit's remainder by <see cref="IndexModulus"/> into its index.</summary>
    internal static byte[] NewIndexTable()
    {
        byte[] table = new byte[IndexModulus];
        for (int index = 0; index < PerWord; index++)
            table[(int)((1UL << index) % IndexModulus)] = (byte)index;
        return table;
    }

    /// <summary>The number of lanes that are set.</summary>
    internal static int Count(ulong lanes)
    {
        const ulong LowBitOfPairs = 0x5555555555555555;
        const ulong LowPairOfNibbles = 0x3333333333333333;
        const ulong LowNibbleOfBytes = 0x0F0F0F0F0F0F0F0F;

        // Neighbouring counts are added in ever wider fields. The remainder by 255 is then the sum of the bytes.
        ulong inPairs = lanes - ((lanes >> 1) & LowBitOfPairs);
        ulong inNibbles = (inPairs & LowPairOfNibbles) + ((inPairs >> 2) & LowPairOfNibbles);
        ulong inBytes = (inNibbles + (inNibbles >> 4)) & LowNibbleOfBytes;
        return (int)(inBytes % 255);
    }
}
