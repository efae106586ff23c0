using OnboardDecoder.Firmware;

namespace OnboardDecoder.Signals;

/// <summary>A payload's way to its coded bits: whitening, a CRC-16, six closing zeros, a 64-state code of rate 1/3, puncturing for 2/3, and interleaving.</summary>
public static class PayloadCode
{
    public const int CodedBitsInAFragment = 48;
    public const int GuardBits = 2;

    internal const int ClosingBits = 6;

    internal static readonly int[] Taps = [0x6D, 0x4F, 0x57];

    private const int CrcPolynomial = 0x755B;

    /// <summary>The longest LoRaWAN payload.</summary>
    public static int MaxBytes(DataRate rate) =>
        rate == DataRate.DR6 ? 138
        : rate.IsFast() ? 128
        : 63;

    public static int CodedBits(DataRate rate, int bytes) => InputBits(bytes) * 3 / (rate.IsFast() ? 2 : 1);

    public static int Fragments(DataRate rate, int bytes) =>
        (CodedBits(rate, bytes) + CodedBitsInAFragment - 1) / CodedBitsInAFragment;

    /// <summary>Bits on the air after the headers.</summary>
    public static int AirBits(DataRate rate, int bytes) => CodedBits(rate, bytes) + GuardBits * Fragments(rate, bytes);

    /// <summary>The coded bits in the order that they are sent, without guard bits.</summary>
    public static bool[] Encode(DataRate rate, byte[] payload)
    {
        byte[] whitened = [.. payload.Zip(Whitener(), (value, noise) => SwapNibbles(value ^ noise))];
        int crc = CodingSteps.Crc(whitened, 16, CrcPolynomial);
        bool[] coded = CodingSteps.Convolve(
            [.. CodingSteps.Bits([.. whitened, (byte)(crc >> 8), (byte)crc]), .. new bool[ClosingBits]],
            Taps
        );
        return [.. Places(rate, payload.Length).Select(place => coded[place])];
    }

    internal static int InputBits(int bytes) => 8 * (bytes + 2) + ClosingBits;

    /// <summary>For each sent bit, its place in the rate-1/3 code's output. Rate 2/3 keeps the first, second and fifth of every six.</summary>
    internal static int[] Places(DataRate rate, int bytes)
    {
        int[] order = CodingSteps.Interleaving(CodedBits(rate, bytes));
        return rate.IsFast() ? [.. order.Select(kept => 6 * (kept / 3) + kept % 3 * (kept % 3))] : order;
    }

    /// <summary>The payload in decoded bytes that end in a CRC, or null if it is wrong.</summary>
    internal static byte[]? Unwrap(byte[] decoded) =>
        CodingSteps.Crc(decoded, 16, CrcPolynomial) != 0
            ? null
            : [.. decoded.SkipLast(2).Zip(Whitener(), (value, noise) => (byte)(SwapNibbles(value) ^ noise))];

    private static byte SwapNibbles(int value) => (byte)(value << 4 | value >> 4);

    private static IEnumerable<byte> Whitener()
    {
        for (byte state = 0xFF; ; state = (byte)(state << 1 | (CodingSteps.Parity(state & 0xB8) ? 1 : 0)))
            yield return state;
    }
}
