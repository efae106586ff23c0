using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Scores = System.Runtime.Intrinsics.Vector256<short>;

namespace OnboardDecoder.Signals;

/// <summary>
/// Finds the likeliest input of the payload's convolutional code. A state is the last six input bits, the newest
/// lowest. The encoder starts in state 0, and its closing zeros bring it back there.
/// </summary>
/// <remarks>
/// A frame without a header takes hundreds of tries, so this works on 16 states at once. States s and s + 32 both lead
/// to 2s and 2s + 1. Every tap includes the newest bit and the one that leaves, so those four ways share one gain, with
/// either sign. The tests hold it against a plain decoder that takes one state at a time.
/// </remarks>
internal static class Viterbi
{
    public const int States = 1 << PayloadCode.ClosingBits;

    /// <summary>Soft bits are rounded to whole numbers of this step.</summary>
    public const float SoftStep = 0.125f;

    // With soft bits up to this, and state 0's score held at 0, no score can overflow.
    private const float LargestSoftBit = 30;
    private const short Unreachable = -16_000;

    private const int OldestBit = States / 2;
    private const int Lanes = 16;

    // For each output: its sign on the way from each of the first 16 states, or of the next 16, with an input of 0.
    private static readonly Scores[] LowSigns = SignsFrom(firstState: 0);
    private static readonly Scores[] HighSigns = SignsFrom(firstState: Lanes);

    /// <summary>The input's bytes, without its closing bits.</summary>
    /// <param name="soft">
    /// Three soft bits for each input bit, positive for 1, as <see cref="Round"/> gives them.
    /// </param>
    public static byte[] Decode(ReadOnlySpan<short> soft)
    {
        Span<ulong> choices = stackalloc ulong[soft.Length / PayloadCode.OutputsPerBit];
        (Scores low0, Scores low1, Scores low2) = (LowSigns[0], LowSigns[1], LowSigns[2]);
        (Scores high0, Scores high1, Scores high2) = (HighSigns[0], HighSigns[1], HighSigns[2]);

        // The scores of the states from 0, 16, 32 and 48 on.
        Scores from48 = Vector256.Create(Unreachable);
        Scores from32 = from48;
        Scores from16 = from48;
        Scores from0 = from48.WithElement(0, (short)0);
        for (int step = 0; step < choices.Length; step++)
        {
            ReadOnlySpan<short> outputs = soft.Slice(step * PayloadCode.OutputsPerBit, PayloadCode.OutputsPerBit);
            Scores lowGain = low0 * outputs[0] + low1 * outputs[1] + low2 * outputs[2];
            Scores highGain = high0 * outputs[0] + high1 * outputs[1] + high2 * outputs[2];
            Scores level = Vector256.Create(from0.ToScalar());

            uint lowChoices = ChooseWaysIn(from0 - level, from32 - level, lowGain, out from0, out Scores next16);
            uint highChoices = ChooseWaysIn(from16 - level, from48 - level, highGain, out from32, out from48);
            from16 = next16;
            choices[step] = lowChoices | (ulong)highChoices << (2 * Lanes);
        }

        return TraceBack(choices);
    }

    public static short Round(float soft) =>
        (short)
            float.ConvertToIntegerNative<int>(
                MathF.Round(Math.Clamp(soft, -LargestSoftBit, LargestSoftBit) / SoftStep)
            );

    private static Scores[] SignsFrom(int firstState)
    {
        Scores SignsOf(int taps)
        {
            Span<short> signs = stackalloc short[Lanes];
            for (int lane = 0; lane < Lanes; lane++)
                signs[lane] = (short)(CodingSteps.Parity(2 * (firstState + lane) & taps) ? 1 : -1);
            return Vector256.Create<short>(signs);
        }

        return Array.ConvertAll(PayloadCode.Taps, SignsOf);
    }

    /// <summary>
    /// Keeps the better of the two ways into each of 32 states. Returns a bit for each: the oldest bit of the state
    /// that it came from.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint ChooseWaysIn(Scores viaZero, Scores viaOne, Scores gain, out Scores lower, out Scores upper)
    {
        Scores even = Vector256.Max(viaZero + gain, viaOne - gain);
        Scores odd = Vector256.Max(viaZero - gain, viaOne + gain);
        lower = Interleave(Vector256.WidenLower(even.AsUInt16()), Vector256.WidenLower(odd.AsUInt16()));
        upper = Interleave(Vector256.WidenUpper(even.AsUInt16()), Vector256.WidenUpper(odd.AsUInt16()));

        // Each lane has two bytes. The low one takes the even state's choice, and the high one the odd state's.
        Scores evenChoices = Vector256.GreaterThan(viaOne - gain, viaZero + gain);
        Scores oddChoices = Vector256.GreaterThan(viaOne + gain, viaZero - gain);
        return (evenChoices >>> 8 | oddChoices << 8).AsByte().ExtractMostSignificantBits();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Scores Interleave(Vector256<uint> even, Vector256<uint> odd) => (even | odd << 16).AsInt16();

    private static byte[] TraceBack(ReadOnlySpan<ulong> choices)
    {
        byte[] bytes = new byte[(choices.Length - PayloadCode.ClosingBits) / 8];
        int state = 0;
        for (int step = choices.Length - 1; step >= 0; step--)
        {
            int inputBit = state & 1;
            if (step < 8 * bytes.Length)
                bytes[step >> 3] |= (byte)(inputBit << (7 - (step & 7)));

            int choice = (int)(choices[step] >> state) & 1;
            state = (state >> 1) | (choice * OldestBit);
        }

        return bytes;
    }
}
