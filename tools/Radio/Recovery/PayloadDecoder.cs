using OnboardDecoder.Firmware;

namespace OnboardDecoder.Signals;

/// <param name="Margin">Bits of evidence for the payload, beyond the bits that it has.</param>
public sealed record DecodedPayload(byte[] Bytes, double Margin);

/// <summary>
/// From soft bits to a payload. One try in 65,536 passes the CRC on garbage, and a frame takes many tries, so a payload
/// must also be far likelier than random bits. For random signs, the likelihood ratio of any one codeword has a mean
/// of 1 whatever the magnitudes. So the chance that one of 2^k payloads reaches 2^(k + m) is at most 2^-m.
/// </summary>
/// <remarks>Several threads may use one decoder at once.</remarks>
public sealed class PayloadDecoder(DataRate rate)
{
    /// <summary>The m above: garbage passes one try in a thousand million at most.</summary>
    public const int RequiredMargin = 30;

    /// <summary>
    /// The m for a frame whose header has decoded. It has only one length to try, and the shortest payloads have fewer
    /// than 30 bits to spare.
    /// </summary>
    internal const int RequiredMarginAfterHeader = 20;

    // A badly damaged frame is far likelier than random bits, and so are its many near misses, of which one in 65,536
    // passes the CRC. So the input that is accepted must be as likely as all others together, which is this many bits
    // less than all inputs are.
    private const int MostRivalry = 1;

    private long _tries;
    private long _crcPasses;

    public long Tries => Interlocked.Read(ref _tries);

    /// <summary>Tries that passed the CRC, whatever their margin.</summary>
    public long CrcPasses => Interlocked.Read(ref _crcPasses);

    /// <summary>The payload of so many bytes, or null if there is none that passes the checks.</summary>
    /// <param name="soft">
    /// Log-likelihood ratios of the coded bits as sent, positive for 1. Bits past its end are erased.
    /// </param>
    public DecodedPayload? Try(ReadOnlySpan<float> soft, int bytes) =>
        Try(new SoftBits(soft.ToArray()), CodeRates.Of(rate), bytes, RequiredMargin);

    /// <summary>
    /// The margin for a frame's nth try. It grows so that the chances of garbage are 1, 1/3, 1/6, 1/10 and so on times
    /// the first try's. They add up to less than twice that, however many tries there are.
    /// </summary>
    internal static double MarginOfTry(int first, int nth) => first + Math.Log2(nth * (nth + 1.0) / 2);

    internal DecodedPayload? Try(SoftBits soft, CodeRate codeRate, int bytes, double requiredMargin)
    {
        Interlocked.Increment(ref _tries);
        int[] places = PayloadCode.Places(codeRate, bytes);
        Span<short> deinterleaved = stackalloc short[PayloadCode.OutputsPerBit * PayloadCode.InputBits(bytes)];
        Deinterleave<short>(soft.Rounded, places, deinterleaved);
        byte[]? payload = PayloadCode.Unwrap(Viterbi.Decode(deinterleaved));
        if (payload == null)
            return null;

        Interlocked.Increment(ref _crcPasses);
        ReadOnlySpan<float> received = soft.Ratios.AsSpan(0, Math.Min(soft.Ratios.Length, places.Length));
        double likelihood = Likelihood.AgainstACoin(PayloadCode.Encode(codeRate, payload), received);
        double margin = likelihood - 8 * bytes;
        if (margin < requiredMargin)
            return null;

        Span<float> ratios = stackalloc float[deinterleaved.Length];
        Deinterleave(received, places, ratios);
        double rivalry = Likelihood.OfAllInputs(ratios) - likelihood;
        return rivalry <= MostRivalry ? new DecodedPayload(payload, margin) : null;
    }

    /// <summary>Bits that were punctured or not received stay at 0, which says nothing about them.</summary>
    private static void Deinterleave<T>(ReadOnlySpan<T> received, int[] places, Span<T> outputs)
    {
        for (int bit = 0; bit < Math.Min(received.Length, places.Length); bit++)
            outputs[places[bit]] = received[bit];
    }
}
