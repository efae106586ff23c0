namespace OnboardDecoder.Signals;

/// <summary>
/// Finds the likeliest input of the payload's convolutional code. A state is the last six input bits, the newest
/// lowest. The encoder starts in state 0, and its closing zeros bring it back there.
/// </summary>
internal static class Viterbi
{
    private const int States = 1 << PayloadCode.ClosingBits;
    private const int OldestBit = States / 2;
    private const int OutputPatterns = 1 << PayloadCode.OutputsPerBit;

    // No sum of soft bits can make up for this score.
    private const float Unreachable = -1e9f;

    // For each state: the three bits that are sent on entering it, if the bit that leaves the register is 0.
    private static readonly byte[] Outputs = [.. Enumerable.Range(0, States).Select(OutputPattern)];

    /// <summary>The input's bytes, without its closing bits.</summary>
    /// <param name="soft">Three log-likelihood ratios for each input bit, positive for 1.</param>
    public static byte[] Decode(ReadOnlySpan<float> soft)
    {
        Span<ulong> choices = stackalloc ulong[soft.Length / PayloadCode.OutputsPerBit];
        Span<float> scores = stackalloc float[States];
        Span<float> nextScores = stackalloc float[States];
        Span<float> gains = stackalloc float[OutputPatterns];
        scores[1..].Fill(Unreachable);

        for (int step = 0; step < choices.Length; step++)
        {
            ScorePatterns(soft[(step * PayloadCode.OutputsPerBit)..], gains);
            choices[step] = ChooseWaysIn(scores, gains, nextScores);
            nextScores.CopyTo(scores);
        }

        return TraceBack(choices);
    }

    private static byte OutputPattern(int register)
    {
        int pattern = 0;
        for (int output = 0; output < PayloadCode.OutputsPerBit; output++)
        {
            if (CodingSteps.Parity(register & PayloadCode.Taps[output]))
                pattern |= 1 << output;
        }

        return (byte)pattern;
    }

    /// <summary>How well each pattern of three bits agrees with the first three soft bits.</summary>
    private static void ScorePatterns(ReadOnlySpan<float> soft, Span<float> gains)
    {
        static int Sign(int pattern, int output) => 2 * ((pattern >> output) & 1) - 1;

        for (int pattern = 0; pattern < OutputPatterns; pattern++)
            gains[pattern] = Sign(pattern, 0) * soft[0] + Sign(pattern, 1) * soft[1] + Sign(pattern, 2) * soft[2];
    }

    /// <summary>
    /// Keeps the better of the two ways into each state. Returns a bit for each state: the oldest bit of the state
    /// that it came from.
    /// </summary>
    private static ulong ChooseWaysIn(ReadOnlySpan<float> scores, ReadOnlySpan<float> gains, Span<float> nextScores)
    {
        ulong choices = 0;
        for (int state = 0; state < States; state++)
        {
            // Every tap includes the bit that leaves, so the two ways into a state have opposite outputs.
            float gain = gains[Outputs[state]];
            float viaZero = scores[state >> 1] + gain;
            float viaOne = scores[(state >> 1) | OldestBit] - gain;
            ulong choice = viaOne > viaZero ? 1UL : 0;
            choices |= choice << state;
            nextScores[state] = float.MaxNative(viaZero, viaOne);
        }

        return choices;
    }

    private static byte[] TraceBack(ReadOnlySpan<ulong> choices)
    {
        byte[] bytes = new byte[(choices.Length - PayloadCode.ClosingBits) / 8];
        int state = 0;
        for (int step = choices.Length - 1; step >= 0; step--)
        {
            int inputBit = state & 1;
            if (step < 8 * bytes.Length)
                bytes[step / 8] |= (byte)(inputBit << (7 - step % 8));

            int choice = (int)(choices[step] >> state) & 1;
            state = (state >> 1) | (choice * OldestBit);
        }

        return bytes;
    }
}
