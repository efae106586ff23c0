using System.Buffers.Binary;
using OnboardDecoder.Firmware;

namespace OnboardDecoder.Signals;

/// <summary>
/// A header's way to its bits on the air: four bytes of fields, a CRC-8, a 16-state code of rate 1/2, interleaving,
/// and a sync word in the middle.
/// </summary>
internal static class HeaderCode
{
    private const int CrcBits = 8;
    private const int CrcPolynomial = 0x2F;
    private const int RegisterBits = 4;

    // The lowest bit of each field. Those that are not named, such as the modulation's, are 0.
    private const int PayloadBytesAt = 24;
    private const int CodeRateAt = 19;
    private const int NarrowGridAt = 18;
    private const int HoppingAt = 17;
    private const int BandwidthAt = 13;
    private const int SequenceAt = 4;
    private const int HeadersToComeAt = 2;

    // The values of the code rate's field.
    private const int TwoThirds = 1;
    private const int OneThird = 3;

    // The values of the bandwidth's field.
    private const int Kilohertz137 = 2;
    private const int Kilohertz336 = 4;
    private const int Kilohertz1523 = 8;

    private static readonly int[] Taps = [0x1D, 0x13];
    private static readonly bool[] SyncWord = CodingSteps.Bits([0x2C, 0x0F, 0x79, 0x95]);

    /// <summary>One copy of the header, without guard bits.</summary>
    public static bool[] Encode(DataRate rate, int sequence, int payloadBytes, int headersToCome)
    {
        byte[] fields = Fields(rate, sequence, payloadBytes, headersToCome);
        byte crc = (byte)CodingSteps.Crc(fields, CrcBits, CrcPolynomial);
        bool[] coded = ConvolveTailBiting(CodingSteps.Bits([.. fields, crc]));
        bool[] sent = CodingSteps.Pick(coded, CodingSteps.Interleaving(coded.Length));
        int middle = sent.Length / 2;
        return [.. sent[..middle], .. SyncWord, .. sent[middle..]];
    }

    private static byte[] Fields(DataRate rate, int sequence, int payloadBytes, int headersToCome)
    {
        int fields = payloadBytes << PayloadBytesAt;
        fields |= (rate.IsFast() ? TwoThirds : OneThird) << CodeRateAt;
        if (rate.Grids() == DataRate.DR8.Grids())
            fields |= 1 << NarrowGridAt;
        fields |= 1 << HoppingAt;
        fields |= Bandwidth(rate) << BandwidthAt;
        fields |= sequence << SequenceAt;
        fields |= headersToCome << HeadersToComeAt;

        byte[] bytes = new byte[sizeof(int)];
        BinaryPrimitives.WriteInt32BigEndian(bytes, fields);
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
