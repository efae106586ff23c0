using OnboardDecoder.Firmware;

namespace OnboardDecoder.Signals;

/// <param name="Margin">Bits of evidence for the payload, beyond the bits that it has.</param>
public sealed record DecodedPayload(byte[] Bytes, double Margin);

/// <summary>
/// From soft bits to a payload. One try in 65,536 passes the CRC on garbage, and a frame takes many tries, so a payload
/// must also be far likelier than random bits. For random signs, the likelihood ratio of any one codeword has a mean
/// of 1 whatever the magnitudes. So the chance that one of 2^k payloads reaches 2^(k + m) is at most 2^-m.
/// </summary>
public sealed class PayloadDecoder(DataRate rate)
{
    /// <summary>The m above: garbage passes one try in a thousand million at most.</summary>
    public const int RequiredMargin = 30;

    // No soft bit is trusted beyond this, so that one unnoticed collision cannot outweigh a whole frame.
    private const double LeastDoubt = 0.005;

    private readonly Dictionary<int, int[]> _placesByLength = [];

    public long Tries { get; private set; }

    /// <summary>Tries that passed the CRC, whatever their margin.</summary>
    public long CrcPasses { get; private set; }

    /// <summary>The payload of so many bytes, or null if there is none that passes both checks.</summary>
    /// <param name="soft">
    /// Log-likelihood ratios of the coded bits as sent, positive for 1. Bits past its end are erased.
    /// </param>
    public DecodedPayload? Try(ReadOnlySpan<float> soft, int bytes)
    {
        Tries++;
        int[] places = PlacesFor(bytes);
        ReadOnlySpan<float> received = soft[..Math.Min(soft.Length, places.Length)];

        // Bits that were punctured or not received stay at 0, which says nothing about them.
        Span<float> deinterleaved = stackalloc float[PayloadCode.OutputsPerBit * PayloadCode.InputBits(bytes)];
        for (int bit = 0; bit < received.Length; bit++)
            deinterleaved[places[bit]] = received[bit];

        byte[]? payload = PayloadCode.Unwrap(Viterbi.Decode(deinterleaved));
        if (payload == null)
            return null;

        CrcPasses++;
        double margin = Margin(payload, received);
        return margin >= RequiredMargin ? new DecodedPayload(payload, margin) : null;
    }

    private int[] PlacesFor(int bytes)
    {
        if (!_placesByLength.TryGetValue(bytes, out int[]? places))
        {
            places = PayloadCode.Places(rate, bytes);
            _placesByLength[bytes] = places;
        }

        return places;
    }

    /// <summary>Encodes the payload again, and adds up how much better than a coin it predicts each bit.</summary>
    private double Margin(byte[] payload, ReadOnlySpan<float> received)
    {
        const double ChanceOfACoin = 0.5;
        bool[] sent = PayloadCode.Encode(rate, payload);
        double margin = -8 * payload.Length;
        for (int bit = 0; bit < received.Length; bit++)
        {
            float logOdds = sent[bit] ? received[bit] : -received[bit];
            double chance = 1 / (1 + Math.Exp(-logOdds));
            margin += Math.Log2(Math.Clamp(chance, LeastDoubt, 1 - LeastDoubt) / ChanceOfACoin);
        }

        return margin;
    }
}
