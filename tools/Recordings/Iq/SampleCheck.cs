namespace OnboardDecoder.Recordings;

/// <summary>
/// Notices bare samples that are read as the wrong type. A receiver leaves headroom, so read rightly they are small,
/// and read wrongly they fill the range or sit at its ends. Levels are RMS, as a share of full scale.
/// </summary>
internal static class SampleCheck
{
    private const int EnoughBytes = 4096;
    private const int LargestSampleBytes = 8;

    // Bytes that are spread evenly have a level of 0.58, and a receiver with headroom stays well below that.
    private const double SuspiciousLevel = 0.35;
    private const double PlausibleByteLevel = 0.3;

    // Above this level, 16-bit samples reach well past their low byte.
    private const double LevelThatFillsTheLowByte = 0.015;

    // Integers that are read as floats come out huge, or vanishingly small.
    private const double HugeFloat = 1e10;
    private const double TinyFloat = 1e-20;
    private const double LargestHugeShare = 0.01;
    private const double LargestTinyShare = 0.125;
    private const double LevelOfAbsurdFloats = 10;

    // Clipping piles samples up at both ends of the range, far above their neighbours, and leaves some in between.
    private const double ClippedShareAtEachEnd = 0.01;
    private const int PileOverNeighbour = 4;
    private const double ClippedShareInBetween = 0.02;
    private const int InBetweenMargin = 32;

    /// <summary>
    /// Whether 8-bit samples come from a receiver with too much gain. Quiet samples of another type also sit at the
    /// ends of the range, but only in I or in Q, or with nothing in between.
    /// </summary>
    public static bool IsClipped(ReadOnlySpan<byte> start, IqFormat declared)
    {
        if (start.Length < EnoughBytes || declared is not (IqFormat.Cu8 or IqFormat.Cs8))
            return false;

        int signBit = declared == IqFormat.Cs8 ? 0x80 : 0;
        return IsClippedPart(start, signBit) && IsClippedPart(start[1..], signBit);
    }

    /// <summary>Says what the first bytes look like instead, or returns null if they fit their label.</summary>
    public static string? Doubt(ReadOnlySpan<byte> start, IqFormat declared)
    {
        if (start.Length < EnoughBytes)
            return null;
        if (IsText(start))
            return "text";

        int wholeSampleBytes = start.Length - start.Length % LargestSampleBytes;
        byte[] bytes = start[..wholeSampleBytes].ToArray();
        Dictionary<IqFormat, double> levels = IqFormats.Bare.ToDictionary(form => form, form => Level(bytes, form));
        IqFormat likeliest = IqFormats.Bare.MinBy(form => levels[form]);
        bool arePairsOfBytes = ArePairsOfBytes(bytes, levels);
        if (arePairsOfBytes && likeliest != IqFormat.Cf32)
            likeliest = IqFormat.Cs8;

        bool isTooLoud = levels[declared] > SuspiciousLevel && levels[likeliest] < levels[declared] / 2;
        bool isTooWide = declared == IqFormat.Cs16 && arePairsOfBytes;
        return isTooLoud || isTooWide ? likeliest.Label() : null;
    }

    /// <summary>Looks at every other byte, which is I alone or Q alone.</summary>
    private static bool IsClippedPart(ReadOnlySpan<byte> bytes, int signBit)
    {
        int[] counts = new int[byte.MaxValue + 1];
        for (int index = 0; index < bytes.Length; index += 2)
            counts[bytes[index] ^ signBit]++;

        int total = counts.Sum();
        bool IsPile(int end, int neighbour) =>
            end > ClippedShareAtEachEnd * total && end > PileOverNeighbour * neighbour;

        int inBetween = counts[InBetweenMargin..^InBetweenMargin].Sum();
        bool hasBothPiles = IsPile(counts[0], counts[1]) && IsPile(counts[^1], counts[^2]);
        return hasBothPiles && inBetween > ClippedShareInBetween * total;
    }

    private static bool IsText(ReadOnlySpan<byte> bytes) =>
        !bytes.ContainsAnyExceptInRange((byte)'\t', (byte)'~') && bytes.Contains((byte)'\n');

    /// <summary>
    /// Signed bytes have the same level when they are read as 16 bits. But real 16-bit samples of that level have low
    /// bytes that are spread evenly, or are all zero.
    /// </summary>
    private static bool ArePairsOfBytes(byte[] bytes, Dictionary<IqFormat, double> levels)
    {
        IEnumerable<byte> lowBytes = bytes.Where((_, index) => index % 2 == 0);
        return levels[IqFormat.Cs8] < PlausibleByteLevel
            && levels[IqFormat.Cs16] > LevelThatFillsTheLowByte
            && lowBytes.Any(low => low != 0);
    }

    /// <summary>The level of the larger of I and Q. Floats have no full scale, so sane ones count as 0.</summary>
    private static double Level(byte[] bytes, IqFormat format)
    {
        SampleType type = SampleType.Of(format);
        float[] i = new float[bytes.Length / type.SampleBytes];
        float[] q = new float[i.Length];
        type.Decode(bytes, i, q);
        if (type.Kind == NumberKind.Float)
            return AreSaneFloats([.. i, .. q]) ? 0 : LevelOfAbsurdFloats;
        return Math.Sqrt(Math.Max(MeanSquare(i), MeanSquare(q)));
    }

    /// <summary>NaNs, infinities and a few wild values are signs of damage, and not of another type.</summary>
    private static bool AreSaneFloats(float[] values)
    {
        int tiny = values.Count(value => value != 0 && Math.Abs(value) < TinyFloat);
        int huge = values.Count(value => float.IsFinite(value) && Math.Abs(value) >= HugeFloat);
        return tiny < LargestTinyShare * values.Length && huge < LargestHugeShare * values.Length;
    }

    private static float MeanSquare(float[] values) => values.Average(value => value * value);
}
