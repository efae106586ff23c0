using System.Buffers.Binary;
using OnboardDecoder.Firmware;

namespace OnboardDecoder.Signals;

/// <summary>
/// A header's way to its bits on the air: four bytes of fields, a CRC-8, a 16-state code of rate 1/2, interleaving,
/// and a sync word in the middle.
/// </summary>
internal static class HeaderCode
{
    /// <summary>The fields and their CRC.</summary>
    public const int MessageBits = FieldBits + CrcBits;

    public const int CodedBits = 2 * MessageBits;
    public const int RegisterBits = 4;

    /// <summary>The bit of a header, guard bits included, at which its sync word begins.</summary>
    public const int SyncWordAt = PayloadCode.GuardBits + CodedBits / 2;

    /// <summary>The bits of the fields that differ from frame to frame.</summary>
    public const uint FrameFields =
        (uint)PayloadBytesMask << PayloadBytesAt | CodeRateMask << CodeRateAt | SequenceMask << SequenceAt;

    public const int FieldBits = 32;

    public static readonly int[] Taps = [0x1D, 0x13];
    public static readonly bool[] SyncWord = CodingSteps.Bits([0x2C, 0x0F, 0x79, 0x95]);

    /// <summary>For each coded bit as it is sent, its place in the code's output.</summary>
    public static readonly int[] Places = CodingSteps.Interleaving(CodedBits);

    private const int CrcBits = 8;
    private const int CrcPolynomial = 0x2F;

    // The lowest bit of each field. Those that are not named, such as the modulation's, are 0.
    private const int PayloadBytesAt = 24;
    private const int CodeRateAt = 19;
    private const int NarrowGridAt = 18;
    private const int HoppingAt = 17;
    private const int BandwidthAt = 13;
    private const int SequenceAt = 4;
    private const int HeadersToComeAt = 2;

    private const int PayloadBytesMask = 0xFF;
    private const int CodeRateMask = 0x3;
    private const int SequenceMask = 0x1FF;

    // The values of the bandwidth's field.
    private const int Kilohertz137 = 2;
    private const int Kilohertz336 = 4;
    private const int Kilohertz1523 = 8;

    /// <summary>One replica of the header, without guard bits.</summary>
    /// <param name="channel">Either of the channel's rates.</param>
    public static bool[] Encode(DataRate channel, Header header, int headersToCome)
    {
        bool[] sent = CodedBitsAsSent(Fields(channel, header, headersToCome));
        int middle = sent.Length / 2;
        return [.. sent[..middle], .. SyncWord, .. sent[middle..]];
    }

    public static bool[] CodedBitsAsSent(uint fields) => CodingSteps.Pick(ConvolveTailBiting(Message(fields)), Places);

    public static bool[] Message(uint fields) => CodingSteps.Bits([.. BytesOf(fields), Crc(fields)]);

    public static byte Crc(uint fields) => (byte)CodingSteps.Crc(BytesOf(fields), CrcBits, CrcPolynomial);

    public static uint Fields(DataRate channel, Header header, int headersToCome)
    {
        int fields = header.PayloadBytes << PayloadBytesAt;
        fields |= (int)header.CodeRate << CodeRateAt;
        if (channel.Grids() == DataRate.DR8.Grids())
            fields |= 1 << NarrowGridAt;
        fields |= 1 << HoppingAt;
        fields |= Bandwidth(channel) << BandwidthAt;
        fields |= header.Sequence << SequenceAt;
        fields |= headersToCome << HeadersToComeAt;
        return (uint)fields;
    }

    public static Header Parse(uint fields) =>
        new(
            Sequence: (int)(fields >> SequenceAt) & SequenceMask,
            (CodeRate)((fields >> CodeRateAt) & CodeRateMask),
            PayloadBytes: (int)(fields >> PayloadBytesAt)
        );

    private static byte[] BytesOf(uint fields)
    {
        byte[] bytes = new byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, fields);
        return bytes;
    }

    private static int Bandwidth(DataRate rate) =>
        rate switch
        {
            DataRate.DR8 or DataRate.DR9 => Kilohertz137,
            DataRate.DR10 or DataRate.DR11 => Kilohertz336,
            _ => Kilohertz1523,
        };

    /// <summary>The register starts with the last input bits, so it ends as it began and needs no closing.</summary>
    private static bool[] ConvolveTailBiting(bool[] bits)
    {
        bool[] coded = CodingSteps.Convolve([.. bits[^RegisterBits..], .. bits], Taps);
        int outputsWhileLoading = RegisterBits * Taps.Length;
        return coded[outputsWhileLoading..];
    }
}
