namespace OnboardDecoder.Firmware;

/// <summary>Arithmetic on words of lanes.</summary>
internal static class Lanes
{
    /// <summary>The 64 powers of two leave 64 different remainders by this.</summary>
    internal const int IndexModulus = 67;

    /// <summary>A word with its lowest <paramref name="count"/> bits set.</summary>
    internal static ulong Lowest(int count) => count >= 64 ? ulong.MaxValue : (1UL << count) - 1;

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
        for (int index = 0; index < 64; index++)
            table[(int)((1UL << index) % IndexModulus)] = (byte)index;
        return table;
    }

    internal static int Count(ulong lanes)
    {
        lanes -= lanes >> 1 & 0x5555555555555555;
        lanes = (lanes & 0x3333333333333333) + (lanes >> 2 & 0x3333333333333333);
        return (int)(((lanes + (lanes >> 4)) & 0x0F0F0F0F0F0F0F0F) % 255);
    }
}
