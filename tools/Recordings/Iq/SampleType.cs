using System.Buffers.Binary;
using static OnboardDecoder.Recordings.NumberKind;

namespace OnboardDecoder.Recordings;

/// <summary>How each of a sample's two numbers, I and Q, is stored.</summary>
internal readonly record struct SampleType(NumberKind Kind, int Bytes, bool IsBigEndian = false)
{
    private const float FullScale8 = 128;
    private const float FullScale16 = 32_768;
    private const float FullScale32 = 2_147_483_648;

    // An unsigned type's zero lies halfway between its two middle values.
    private const float UnsignedZero8 = FullScale8 - 0.5f;
    private const float UnsignedZero16 = FullScale16 - 0.5f;

    /// <summary>The bytes of I and Q together.</summary>
    public int SampleBytes => 2 * Bytes;

    /// <summary>The type of a bare form, or the one that is written into a container.</summary>
    public static SampleType Of(IqFormat format) =>
        format switch
        {
            IqFormat.Cu8 => new(Unsigned, 1),
            IqFormat.Cs8 => new(Signed, 1),
            IqFormat.Cs16 or IqFormat.Wav or IqFormat.Sdriq => new(Signed, 2),
            _ => new(Float, 4),
        };

    /// <summary>Decodes whole samples. Big-endian <paramref name="bytes"/> are reversed in place.</summary>
    public void Decode(Span<byte> bytes, Span<float> i, Span<float> q)
    {
        if (IsBigEndian)
        {
            for (int start = 0; start < bytes.Length; start += Bytes)
                bytes.Slice(start, Bytes).Reverse();
        }

        int samples = bytes.Length / SampleBytes;
        for (int sample = 0; sample < samples; sample++)
        {
            int start = sample * SampleBytes;
            i[sample] = Load(bytes[start..]);
            q[sample] = Load(bytes[(start + Bytes)..]);
        }
    }

    /// <summary>Encodes samples as a type that <see cref="Of"/> returns. Integers clip at full scale.</summary>
    public void Encode(ReadOnlySpan<float> i, ReadOnlySpan<float> q, Span<byte> bytes)
    {
        for (int sample = 0; sample < i.Length; sample++)
        {
            int start = sample * SampleBytes;
            Store(i[sample], bytes[start..]);
            Store(q[sample], bytes[(start + Bytes)..]);
        }
    }

    private float Load(ReadOnlySpan<byte> bytes) =>
        (Kind, Bytes) switch
        {
            (Unsigned, 1) => (bytes[0] - UnsignedZero8) / FullScale8,
            (Unsigned, 2) => (BinaryPrimitives.ReadUInt16LittleEndian(bytes) - UnsignedZero16) / FullScale16,
            (Signed, 1) => (sbyte)bytes[0] / FullScale8,
            (Signed, 2) => BinaryPrimitives.ReadInt16LittleEndian(bytes) / FullScale16,
            (Signed, 3) => (bytes[0] << 8 | bytes[1] << 16 | bytes[2] << 24) / FullScale32,
            (Signed, _) => BinaryPrimitives.ReadInt32LittleEndian(bytes) / FullScale32,
            (Float, 4) => BinaryPrimitives.ReadSingleLittleEndian(bytes),
            _ => (float)BinaryPrimitives.ReadDoubleLittleEndian(bytes),
        };

    private void Store(float value, Span<byte> bytes)
    {
        if (Kind == Float)
            BinaryPrimitives.WriteSingleLittleEndian(bytes, value);
        else if (Bytes == 2)
            BinaryPrimitives.WriteInt16LittleEndian(bytes, short.CreateSaturating(MathF.Round(FullScale16 * value)));
        else if (Kind == Unsigned)
            bytes[0] = byte.CreateSaturating(MathF.Round(FullScale8 * value + UnsignedZero8));
        else
            bytes[0] = (byte)sbyte.CreateSaturating(MathF.Round(FullScale8 * value));
    }
}
