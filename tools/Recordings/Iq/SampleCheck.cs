namespace OnboardDecoder.Recordings;

/// <summary>
/// Notices bare samples that are read as the wrong type. A receiver leaves headroom, so read rightly they are small, and
/// read wrongly they fill the range or sit at its ends.
/// </summary>
internal static class SampleCheck
{
    private const int EnoughBytes = 4096;

    /// <summary>Says what the first bytes look like instead, or returns null if they fit <paramref name="declared"/>.</summary>
    public static string? Doubt(ReadOnlySpan<byte> start, IqFormat declared)
    {
        if (start.Length < EnoughBytes)
            return null;
        if (start.IndexOfAnyExceptInRange((byte)'\t', (byte)'~') < 0 && start.Count((byte)'\n') > 0)
            return "text";
        byte[] bytes = start[..(start.Length / 8 * 8)].ToArray();
        Dictionary<IqFormat, double> sizes = new[]
        {
            IqFormat.Cf32,
            IqFormat.Cs16,
            IqFormat.Cu8,
            IqFormat.Cs8,
        }.ToDictionary(format => format, format => Size(bytes, format));
        IqFormat best = sizes.MinBy(format => format.Value).Key;

        // Real 16-bit samples this large have low bytes that are spread evenly, or all zero.
        bool pairsOfBytes =
            sizes[IqFormat.Cs8] < 0.3
            && sizes[IqFormat.Cs16] > 0.015
            && bytes.Where((_, index) => index % 2 == 0).Any(low => low != 0);
        if (pairsOfBytes && best != IqFormat.Cf32)
            best = IqFormat.Cs8;
        bool isWrong =
            (sizes[declared] > 0.35 && sizes[best] < sizes[declared] / 2)
            || (declared == IqFormat.Cs16 && pairsOfBytes);
        return isWrong ? best.ToString().ToLowerInvariant() : null;
    }

    /// <summary>The RMS of the larger of I and Q. Floats have no full scale: they count as 0 if sane, and otherwise as too large.</summary>
    private static double Size(byte[] bytes, IqFormat format)
    {
        SampleType type = SampleType.Of(format);
        float[] i = new float[bytes.Length / (2 * type.Bytes)],
            q = new float[i.Length];
        type.Convert(bytes, i, q);
        if (format == IqFormat.Cf32)
        {
            return
                i.Concat(q).All(value => Math.Abs(value) < 1e10)
                && i.Concat(q).Count(value => value != 0 && Math.Abs(value) < 1e-20) < i.Length / 4
                ? 0
                : 10;
        }

        return Math.Sqrt(Math.Max(i.Average(value => value * value), q.Average(value => value * value)));
    }
}
