using OnboardDecoder.Firmware;

namespace OnboardDecoder.Signals;

/// <summary>
/// A payload's way to its coded bits: whitening, a CRC-16, six closing zeros, a 64-state code of rate 1/3, puncturing
/// for 2/3, and interleaving.
/// </summary>
public static class PayloadCode
{
    public const int CodedBitsInAFragment = 48;

    /// <summary>The zeros before each fragment and each header.</summary>
    public const int GuardBits = 2;

    /// <summary>The zeros that empty the convolutional code's register.</summary>
    internal const int ClosingBits = 6;

    internal const int OutputsPerBit = 3;

    /// <summary>For each output, the bits of the register whose parity it is.</summary>
    internal static readonly int[] Taps = [0x6D, 0x4F, 0x57];

    private const int CrcBytes = 2;
    private const int CrcPolynomial = 0x755B;
    private const byte WhitenerSeed = 0xFF;
    private const int WhitenerTaps = 0xB8;

    // Rate 2/3 sends only these of every six outputs.
    private const int PuncturingPeriod = 6;
    private static readonly int[] KeptInAPeriod = [0, 1, 4];

    /// <summary>The longest LoRaWAN payload.</summary>
    public static int MaxBytes(DataRate rate)
    {
        if (rate == DataRate.DR6)
            return 138;
        return rate.IsFast() ? 128 : 63;
    }

    public static int CodedBits(DataRate rate, int bytes)
    {
        int outputs = OutputsPerBit * InputBits(bytes);
        return rate.IsFast() ? outputs * KeptInAPeriod.Length / PuncturingPeriod : outputs;
    }

    public static int Fragments(DataRate rate, int bytes) =>
        (CodedBits(rate, bytes) + CodedBitsInAFragment - 1) / CodedBitsInAFragment;

    /// <summary>Bits on the air after the headers.</summary>
    public static int AirBits(DataRate rate, int bytes) => CodedBits(rate, bytes) + GuardBits * Fragments(rate, bytes);

    /// <summary>The coded bits in the order that they are sent, without guard bits.</summary>
    public static bool[] Encode(DataRate rate, byte[] payload)
    {
        byte[] whitened = [.. payload.Zip(Whitener(), (value, noise) => SwapNibbles(value ^ noise))];
        int crc = Crc(whitened);
        bool[] message = CodingSteps.Bits([.. whitened, (byte)(crc >> 8), (byte)crc]);
        bool[] coded = CodingSteps.Convolve([.. message, .. new bool[ClosingBits]], Taps);
        return CodingSteps.Pick(coded, Places(rate, payload.Length));
    }

    internal static int InputBits(int bytes) => 8 * (bytes + CrcBytes) + ClosingBits;

    /// <summary>For each sent bit, its place in the rate-1/3 code's output.</summary>
    internal static int[] Places(DataRate rate, int bytes)
    {
        int[] order = CodingSteps.Interleaving(CodedBits(rate, bytes));
        return rate.IsFast() ? Array.ConvertAll(order, PlaceBeforePuncturing) : order;
    }

    /// <summary>The payload in decoded bytes that end in a CRC, or null if it is wrong.</summary>
    internal static byte[]? Unwrap(byte[] decoded)
    {
        // Bytes that are followed by their own CRC have a CRC of 0.
        if (Crc(decoded) != 0)
            return null;

        byte[] whitened = decoded[..^CrcBytes];
        return [.. whitened.Zip(Whitener(), (value, noise) => (byte)(SwapNibbles(value) ^ noise))];
    }

    private static int Crc(byte[] bytes) => CodingSteps.Crc(bytes, 8 * CrcBytes, CrcPolynomial);

    private static int PlaceBeforePuncturing(int keptBit)
    {
        (int period, int index) = Math.DivRem(keptBit, KeptInAPeriod.Length);
        return period * PuncturingPeriod + KeptInAPeriod[index];
    }

    private static byte SwapNibbles(int value) => (byte)((value << 4) | (value >> 4));

    /// <summary>The endless bytes of a linear-feedback shift register, which make any payload look random.</summary>
    private static IEnumerable<byte> Whitener()
    {
        byte state = WhitenerSeed;
        while (true)
        {
            yield return state;
            int feedback = CodingSteps.Parity(state & WhitenerTaps) ? 1 : 0;
            state = (byte)((state << 1) | feedback);
        }
    }
}
