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

    /// <summary>The bits of the fields that state the <see cref="Layout"/>.</summary>
    public const uint LayoutFields = 1 << NarrowGridAt | 1 << HoppingAt | BandwidthMask << BandwidthAt;

    /// <summary>The bits of the fields that differ among a frame's replicas.</summary>
    public const uint ReplicaFields = HeadersToComeMask << HeadersToComeAt;

    public const int FieldBits = 32;

    public static readonly int[] Taps = [0x1D, 0x13];
    public static readonly bool[] SyncWord = SyncBits(SyncWords.LoRaWan);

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
    private const int BandwidthMask = 0xF;
    private const int HeadersToComeMask = 0x3;

    /// <summary>One replica of the header, without guard bits.</summary>
    public static bool[] Encode(Layout layout, uint syncWord, Header header, int headersToCome)
    {
        bool[] sent = CodedBitsAsSent(Fields(layout, header, headersToCome));
        int middle = sent.Length / 2;
        return [.. sent[..middle], .. SyncBits(syncWord), .. sent[middle..]];
    }

    public static bool[] SyncBits(uint syncWord) => CodingSteps.Bits(BytesOf(syncWord));

    public static bool[] CodedBitsAsSent(uint fields) => CodingSteps.Pick(ConvolveTailBiting(Message(fields)), Places);

    public static bool[] Message(uint fields) => CodingSteps.Bits([.. BytesOf(fields), Crc(fields)]);

    public static byte Crc(uint fields) => (byte)CodingSteps.Crc(BytesOf(fields), CrcBits, CrcPolynomial);

    /// <param name="channel">Either of the channel's rates.</param>
    public static uint Fields(DataRate channel, Header header, int headersToCome) =>
        Fields(Layout.Of(channel), header, headersToCome);

    public static uint Fields(Layout layout, Header header, int headersToCome)
    {
        int fields = header.PayloadBytes << PayloadBytesAt;
        fields |= (int)header.CodeRate << CodeRateAt;
        if (layout.Grids == Layout.NarrowGrids)
            fields |= 1 << NarrowGridAt;
        if (layout.IsHopping)
            fields |= 1 << HoppingAt;
        fields |= layout.WidthCode << BandwidthAt;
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

    /// <summary>The fields can state a layout that no radio sends, so ask <see cref="Layout.IsValid"/>.</summary>
    public static Layout ParseLayout(uint fields) =>
        new(
            WidthCode: (int)(fields >> BandwidthAt) & BandwidthMask,
            Grids: (fields >> NarrowGridAt & 1) != 0 ? Layout.NarrowGrids : Layout.WideGrids,
            IsHopping: (fields >> HoppingAt & 1) != 0
        );

    private static byte[] BytesOf(uint fields)
    {
        byte[] bytes = new byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, fields);
        return bytes;
    }

    /// <summary>The register starts with the last input bits, so it ends as it began and needs no closing.</summary>
    private static bool[] ConvolveTailBiting(bool[] bits)
    {
        bool[] coded = CodingSteps.Convolve([.. bits[^RegisterBits..], .. bits], Taps);
        int outputsWhileLoading = RegisterBits * Taps.Length;
        return coded[outputsWhileLoading..];
    }
}
