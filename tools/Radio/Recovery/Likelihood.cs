namespace OnboardDecoder.Signals;

/// <summary>How well soft bits bear out a decoding, in bits: each bit more is twice as likely.</summary>
internal static class Likelihood
{
    // No soft bit is trusted beyond this, so that one unnoticed collision cannot outweigh a whole frame.
    private const float LeastDoubt = 0.005f;
    private const float ChanceOfACoin = 0.5f;

    // For each state: the bits that are sent on entering it, if the bit that leaves the register is 0.
    private static readonly int[] Patterns = [.. Enumerable.Range(0, Viterbi.States).Select(PatternOf)];

    /// <summary>How much better than a coin the coded bits predict those that were received.</summary>
    public static double AgainstACoin(ReadOnlySpan<bool> coded, ReadOnlySpan<float> received)
    {
        double bits = 0;
        for (int bit = 0; bit < received.Length; bit++)
        {
            float chance = ChanceOfOne(coded[bit] ? received[bit] : -received[bit]);
            bits += MathF.Log2(chance / ChanceOfACoin);
        }

        return bits;
    }

    /// <summary>
    /// The same for all inputs of the payload's convolutional code together, whatever their CRC. The chances are
    /// carried forward from state to state, as Viterbi's decoder carries only the best.
    /// </summary>
    /// <param name="soft">Three log-likelihood ratios for each input bit.</param>
    public static double OfAllInputs(ReadOnlySpan<float> soft)
    {
        Span<float> chances = stackalloc float[Viterbi.States];
        Span<float> next = stackalloc float[Viterbi.States];
        Span<float> gains = stackalloc float[1 << PayloadCode.OutputsPerBit];
        chances[0] = 1;
        double bits = 0;
        for (int first = 0; first < soft.Length; first += PayloadCode.OutputsPerBit)
        {
            WriteGains(soft.Slice(first, PayloadCode.OutputsPerBit), gains);
            float sum = 0;
            for (int state = 0; state < Viterbi.States; state++)
            {
                // The two ways into a state have opposite outputs.
                float viaZero = chances[state / 2] * gains[Patterns[state]];
                float viaOne = chances[state / 2 + Viterbi.States / 2] * gains[^(Patterns[state] + 1)];
                next[state] = viaZero + viaOne;
                sum += next[state];
            }

            // The chances are kept as shares, and their scale apart, so that neither overflows.
            chances.Clear();
            Vectors.AddScaled(chances, next, 1 / sum);
            bits += MathF.Log2(sum);
        }

        return bits + Math.Log2(chances[0]);
    }

    private static int PatternOf(int register)
    {
        int pattern = 0;
        for (int output = 0; output < PayloadCode.OutputsPerBit; output++)
        {
            if (CodingSteps.Parity(register & PayloadCode.Taps[output]))
                pattern |= 1 << output;
        }

        return pattern;
    }

    /// <summary>For each pattern of outputs, how many times better than coins it predicts the soft bits.</summary>
    private static void WriteGains(ReadOnlySpan<float> soft, Span<float> gains)
    {
        gains.Fill(1);
        for (int output = 0; output < soft.Length; output++)
        {
            float ofOne = ChanceOfOne(soft[output]) / ChanceOfACoin;
            for (int pattern = 0; pattern < gains.Length; pattern++)
                gains[pattern] *= (pattern >> output & 1) == 1 ? ofOne : 2 - ofOne;
        }
    }

    private static float ChanceOfOne(float logOdds) =>
        Math.Clamp(1 / (1 + MathF.Exp(-logOdds)), LeastDoubt, 1 - LeastDoubt);
}
