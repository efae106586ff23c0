using OnboardDecoder.Firmware;

namespace OnboardDecoder.Signals;

/// <summary>A whole frame's bits on the air.</summary>
public static class FrameEncoder
{
    private static readonly bool[] SyncWord = CodingSteps.Bits([0x2C, 0x0F, 0x79, 0x95]);
    private static readonly int[] HeaderTaps = [0x1D, 0x13];

    /// <summary>The headers and then the fragments, each after its guard bits.</summary>
    public static bool[] Encode(DataRate rate, int sequence, byte[] payload) =>
        [
            .. Enumerable
                .Range(0, rate.Headers())
                .Reverse()
                .SelectMany(toCome => Header(rate, sequence, payload.Length, toCome)),
            .. PayloadCode
                .Encode(rate, payload)
                .Chunk(PayloadCode.CodedBitsInAFragment)
                .SelectMany(fragment => new bool[PayloadCode.GuardBits].Concat(fragment)),
        ];

    private static bool[] Header(DataRate rate, int sequence, int length, int headersToCome)
    {
        int codeRate = rate.IsFast() ? 1 : 3,
            narrowGrid = rate.Grids() == 8 ? 1 : 0,
            bandwidth = rate.Columns() switch
            {
                280 => 2,
                688 => 4,
                _ => 8,
            };
        const int Hopping = 1;
        int fields =
            length << 24
            | codeRate << 19
            | narrowGrid << 18
            | Hopping << 17
            | bandwidth << 13
            | sequence << 4
            | headersToCome << 2;
        byte[] bytes = [(byte)(fields >> 24), (byte)(fields >> 16), (byte)(fields >> 8), (byte)fields];
        bool[] bits = CodingSteps.Bits([.. bytes, (byte)CodingSteps.Crc(bytes, 8, 0x2F)]);

        // The code bites its tail: its register starts with the last four bits.
        bool[] coded = CodingSteps.Convolve([.. bits[^4..], .. bits], HeaderTaps)[8..];
        bool[] sent = [.. CodingSteps.Interleaving(coded.Length).Select(place => coded[place])];
        return [.. new bool[PayloadCode.GuardBits], .. sent[..40], .. SyncWord, .. sent[40..]];
    }
}
