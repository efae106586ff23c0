using System.Numerics;

namespace OnboardDecoder.Signals;

/// <param name="Margin">Bits of evidence for the header, beyond the bits that it has.</param>
internal sealed record DecodedHeader(Header Header, Layout Layout, double Margin);

/// <summary>
/// From the soft bits of a header's replicas to its fields. Those that are the same in every frame of the channel are
/// taken as known, which leaves the decoder fewer ways to go wrong.
/// </summary>
internal sealed class HeaderDecoder
{
    // A false header costs only a try at its payload, which must pass its own checks.
    public const double RequiredMargin = 8;

    private const int States = 1 << HeaderCode.RegisterBits;
    private const int OldestBit = States / 2;

    // The code has no start or end, and the bits just before this one are known. So the search begins here, in a
    // known state, and goes once round.
    private const int FirstBit = HeaderCode.FieldBits;

    private const float Unreachable = -1e9f;

    // For each state: the signs of the two outputs on entering it, if the bit that leaves the register is 0.
    private static readonly float[] FirstSigns = SignsOf(HeaderCode.Taps[0]);
    private static readonly float[] SecondSigns = SignsOf(HeaderCode.Taps[1]);

    private readonly uint _unknownFields;
    private readonly bool[] _blankMessage;
    private readonly int _firstState;

    // For each number of headers to come: the coded bits in which such a replica differs from the last.
    private readonly bool[][] _differences = new bool[FrameLimits.MostHeaders][];

    /// <param name="known">The channel's layout, or null if the header is to tell it.</param>
    public HeaderDecoder(Layout? known)
    {
        _unknownFields = HeaderCode.FrameFields | (known == null ? HeaderCode.LayoutFields : 0);
        Layout channel = known ?? Layout.All[0];
        uint blank = HeaderCode.Fields(channel, header: default, headersToCome: 0);
        _blankMessage = HeaderCode.Message(blank);
        for (int bit = FirstBit - HeaderCode.RegisterBits; bit < FirstBit; bit++)
            _firstState = 2 * _firstState + (_blankMessage[bit] ? 1 : 0);

        // The CRC and the code are linear, so these differences are the same for every header.
        bool[] last = HeaderCode.CodedBitsAsSent(blank);
        for (int toCome = 0; toCome < _differences.Length; toCome++)
        {
            bool[] replica = HeaderCode.CodedBitsAsSent(HeaderCode.Fields(channel, header: default, toCome));
            _differences[toCome] = [.. replica.Zip(last, (one, other) => one != other)];
        }
    }

    /// <summary>Adds a replica's soft bits to a sum, as if it had been the frame's last header.</summary>
    public void AddAsLast(Replica replica, int headersToCome, Span<float> sum)
    {
        bool[] differs = _differences[headersToCome];
        for (int bit = 0; bit < sum.Length; bit++)
            sum[bit] += differs[bit] ? -replica.Soft[bit] : replica.Soft[bit];
    }

    /// <summary>The header, or null if there is none that passes its checks.</summary>
    /// <param name="soft">The coded bits of a last header, as sent.</param>
    public DecodedHeader? Decode(ReadOnlySpan<float> soft)
    {
        Span<float> outputs = stackalloc float[HeaderCode.CodedBits];
        for (int bit = 0; bit < soft.Length; bit++)
            outputs[HeaderCode.Places[bit]] = soft[bit];

        ulong message = LikeliestMessage(outputs);
        uint fields = (uint)(message >> (HeaderCode.MessageBits - HeaderCode.FieldBits));
        Header header = HeaderCode.Parse(fields);
        Layout layout = HeaderCode.ParseLayout(fields);
        if (!CanBeSent(header, layout) || (byte)message != HeaderCode.Crc(fields))
            return null;

        double likelihood = Likelihood.AgainstACoin(HeaderCode.CodedBitsAsSent(fields), soft);
        double margin = likelihood - BitOperations.PopCount(_unknownFields);
        return margin >= RequiredMargin ? new DecodedHeader(header, layout, margin) : null;
    }

    private static float[] SignsOf(int taps) =>
        [.. Enumerable.Range(0, States).Select(state => CodingSteps.Parity(state & taps) ? 1f : -1f)];

    private bool IsKnown(int bit) =>
        bit < HeaderCode.FieldBits && (_unknownFields >> (HeaderCode.FieldBits - 1 - bit) & 1) == 0;

    private static bool CanBeSent(Header header, Layout layout) =>
        layout.IsValid
        && header.Sequence < layout.Sequences
        && header.PayloadBytes > 0
        && header.PayloadBytes <= FrameLimits.MostBytes(header.CodeRate, headers: 1);

    /// <summary>Viterbi's algorithm. The message is short, so each state simply carries its best one along.</summary>
    private ulong LikeliestMessage(ReadOnlySpan<float> outputs)
    {
        Span<Survivor> survivors = stackalloc Survivor[States];
        Span<Survivor> next = stackalloc Survivor[States];
        survivors.Fill(new Survivor(Unreachable, 0));
        survivors[_firstState] = new Survivor(0, 0);
        for (int step = 0; step < HeaderCode.MessageBits; step++)
        {
            int bit = (FirstBit + step) % HeaderCode.MessageBits;
            int forbiddenInput = IsKnown(bit) ? Convert.ToInt32(!_blankMessage[bit]) : -1;
            for (int state = 0; state < States; state++)
            {
                // Both taps include the bit that leaves, so the two ways into a state have opposite outputs.
                float gain = FirstSigns[state] * outputs[2 * bit] + SecondSigns[state] * outputs[2 * bit + 1];
                float viaZero = survivors[state / 2].Score + gain;
                float viaOne = survivors[state / 2 + OldestBit].Score - gain;
                int from = state / 2 + Convert.ToInt32(viaOne > viaZero) * OldestBit;

                int input = state & 1;
                float score = input == forbiddenInput ? Unreachable : float.MaxNative(viaZero, viaOne);
                ulong message = survivors[from].Message | (ulong)input << (HeaderCode.MessageBits - 1 - bit);
                next[state] = new Survivor(score, message);
            }

            next.CopyTo(survivors);
        }

        return survivors[_firstState].Message;
    }

    private readonly record struct Survivor(float Score, ulong Message);
}
