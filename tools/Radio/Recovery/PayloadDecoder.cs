using OnboardDecoder.Firmware;

namespace OnboardDecoder.Signals;

/// <param name="Margin">Bits of evidence for the payload, beyond the bits that it has.</param>
public sealed record DecodedPayload(byte[] Bytes, double Margin);

/// <summary>
/// From soft bits to a payload. One try in 65,536 passes the CRC on garbage, and a frame takes many tries, so a payload
/// must also be far likelier than random bits. For random signs, the likelihood ratio of any one codeword has a mean of 1
/// whatever the magnitudes. So the chance that one of 2^k payloads reaches 2^(k + m) is at most 2^-m.
/// </summary>
public sealed class PayloadDecoder(DataRate rate)
{
    public const int RequiredMargin = 30;

    private const int States = 64;

    // No soft bit is trusted beyond this, so that one unnoticed collision cannot outweigh a whole frame.
    private const double LeastDoubt = 0.005;

    private static readonly byte[] Outputs =
    [
        .. Enumerable
            .Range(0, 2 * States)
            .Select(register =>
                (byte)PayloadCode.Taps.Select((tap, index) => CodingSteps.Parity(register & tap) ? 1 << index : 0).Sum()
            ),
    ];

    private readonly Dictionary<int, int[]> _places = [];

    public long Tries { get; private set; }

    /// <summary>Tries that passed the CRC, whatever their margin.</summary>
    public long CrcPasses { get; private set; }

    /// <param name="soft">Log-likelihood ratios of the coded bits as sent, positive for 1. Bits past its end are erased.</param>
    public DecodedPayload? Try(ReadOnlySpan<float> soft, int bytes)
    {
        Tries++;
        if (!_places.TryGetValue(bytes, out int[]? places))
            _places[bytes] = places = PayloadCode.Places(rate, bytes);
        soft = soft[..Math.Min(soft.Length, places.Length)];
        Span<float> ordered = stackalloc float[3 * PayloadCode.InputBits(bytes)];
        for (int bit = 0; bit < soft.Length; bit++)
            ordered[places[bit]] = soft[bit];
        if (PayloadCode.Unwrap(Viterbi(ordered)) is not byte[] payload)
            return null;

        CrcPasses++;
        bool[] sent = PayloadCode.Encode(rate, payload);
        double margin = -8 * bytes;
        for (int bit = 0; bit < soft.Length; bit++)
        {
            margin += Math.Log2(
                2 * Math.Clamp(1 / (1 + Math.Exp(sent[bit] ? -soft[bit] : soft[bit])), LeastDoubt, 1 - LeastDoubt)
            );
        }

        return margin >= RequiredMargin ? new DecodedPayload(payload, margin) : null;
    }

    /// <summary>The likeliest path from state 0 back to state 0, without its closing bits.</summary>
    private static byte[] Viterbi(ReadOnlySpan<float> soft)
    {
        int steps = soft.Length / 3;
        Span<ulong> fromUpperHalf = stackalloc ulong[steps];
        Span<float> scores = stackalloc float[States],
            next = stackalloc float[States],
            gains = stackalloc float[8];
        scores[1..].Fill(-1e9f);
        for (int step = 0; step < steps; step++)
        {
            for (int output = 0; output < 8; output++)
            {
                gains[output] =
                    (2 * (output & 1) - 1) * soft[3 * step]
                    + ((output & 2) - 1) * soft[3 * step + 1]
                    + ((output >> 1 & 2) - 1) * soft[3 * step + 2];
            }

            ulong choices = 0;
            for (int state = 0; state < States; state++)
            {
                // Every tap includes the oldest bit, so the two ways into a state have opposite outputs.
                float gain = gains[Outputs[state]],
                    lower = scores[state >> 1] + gain,
                    upper = scores[state >> 1 | States / 2] - gain;
                choices |= (upper > lower ? 1UL : 0) << state;
                next[state] = float.MaxNative(lower, upper);
            }

            fromUpperHalf[step] = choices;
            next.CopyTo(scores);
        }

        byte[] bytes = new byte[(steps - PayloadCode.ClosingBits) / 8];
        for (
            int step = steps - 1, state = 0;
            step >= 0;
            state = state >> 1 | (int)(fromUpperHalf[step--] >> state & 1) * States / 2
        )
        {
            if (step < 8 * bytes.Length)
                bytes[step / 8] |= (byte)((state & 1) << (7 - step % 8));
        }

        return bytes;
    }
}
