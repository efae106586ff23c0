using System.Collections.Concurrent;
using OnboardDecoder.Firmware;

namespace OnboardDecoder.Signals;

/// <summary>
/// A payload's way to its coded bits: whitening, a CRC-16, six closing zeros, a 64-state code of rate 1/3, puncturing
/// for the other rates, and interleaving.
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

    // Each code rate repeats the start of this pattern, and sends the outputs that fall on a 1.
    private const string PuncturingPattern = "110010100010100";

    // A receiver tries the same few lengths again and again.
    private static readonly ConcurrentDictionary<(CodeRate, int Bytes), int[]> KnownPlaces = [];

    /// <summary>The longest LoRaWAN payload.</summary>
    public static int MaxBytes(DataRate rate)
    {
        if (rate == DataRate.DR6)
            return 138;
        return rate.IsFast() ? 128 : 63;
    }

    public static int CodedBits(DataRate rate, int bytes) => CodedBits(CodeRates.Of(rate), bytes);

    public static int Fragments(DataRate rate, int bytes) => Fragments(CodeRates.Of(rate), bytes);

    /// <summary>Bits on the air after the headers.</summary>
    public static int AirBits(DataRate rate, int bytes) => AirBits(CodeRates.Of(rate), bytes);

    /// <summary>The coded bits in the order that they are sent, without guard bits.</summary>
    public static bool[] Encode(DataRate rate, byte[] payload) => Encode(CodeRates.Of(rate), payload);

    internal static int CodedBits(CodeRate codeRate, int bytes)
    {
        ReadOnlySpan<char> pattern = PatternOf(codeRate);
        (int periods, int rest) = Math.DivRem(OutputsPerBit * InputBits(bytes), pattern.Length);
        return periods * pattern.Count('1') + pattern[..rest].Count('1');
    }

    internal static int Fragments(CodeRate codeRate, int bytes) =>
        (CodedBits(codeRate, bytes) + CodedBitsInAFragment - 1) / CodedBitsInAFragment;

    internal static int AirBits(CodeRate codeRate, int bytes) =>
        CodedBits(codeRate, bytes) + GuardBits * Fragments(codeRate, bytes);

    internal static bool[] Encode(CodeRate codeRate, byte[] payload)
    {
        byte[] whitened = [.. payload.Zip(Whitener(), (value, noise) => SwapNibbles(value ^ noise))];
        int crc = Crc(whitened);
        bool[] message = CodingSteps.Bits([.. whitened, (byte)(crc >> 8), (byte)crc]);
        bool[] coded = CodingSteps.Convolve([.. message, .. new bool[ClosingBits]], Taps);
        return CodingSteps.Pick(coded, Places(codeRate, payload.Length));
    }

    internal static int InputBits(int bytes) => 8 * (bytes + CrcBytes) + ClosingBits;

    /// <summary>For each sent bit, its place in the rate-1/3 code's output.</summary>
    internal static int[] Places(CodeRate codeRate, int bytes) =>
        KnownPlaces.GetOrAdd((codeRate, bytes), key => FindPlaces(key.Item1, key.Bytes));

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

    private static ReadOnlySpan<char> PatternOf(CodeRate codeRate) =>
        codeRate switch
        {
            CodeRate.OneThird => PuncturingPattern.AsSpan(0, 1),
            CodeRate.OneHalf => PuncturingPattern.AsSpan(0, OutputsPerBit),
            CodeRate.TwoThirds => PuncturingPattern.AsSpan(0, 2 * OutputsPerBit),
            _ => PuncturingPattern,
        };

    private static int[] FindPlaces(CodeRate codeRate, int bytes)
    {
        ReadOnlySpan<char> pattern = PatternOf(codeRate);
        List<int> sent = [];
        for (int output = 0; output < OutputsPerBit * InputBits(bytes); output++)
        {
            if (pattern[output % pattern.Length] == '1')
                sent.Add(output);
        }

        return Array.ConvertAll(CodingSteps.Interleaving(sent.Count), bit => sent[bit]);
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
