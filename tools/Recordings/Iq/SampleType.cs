using System.Buffers.Binary;

namespace OnboardDecoder.Recordings;

/// <summary>The forms of an IQ file. The first four are bare samples, I before Q, little-endian.</summary>
public enum IqFormat
{
    Cu8,
    Cs8,
    Cs16,
    Cf32,
    Wav,
    Sigmf,
}

/// <summary>How one of a sample's two numbers is stored.</summary>
/// <param name="Kind">'u' for unsigned, 'i' for signed, or 'f' for floating point.</param>
internal readonly record struct SampleType(char Kind, int Bytes, bool IsBigEndian = false)
{
    public static SampleType Of(IqFormat format) =>
        format switch
        {
            IqFormat.Cu8 => new('u', 1),
            IqFormat.Cs8 => new('i', 1),
            IqFormat.Cs16 => new('i', 2),
            _ => new('f', 4),
        };

    public void Convert(Span<byte> bytes, Span<float> i, Span<float> q)
    {
        for (int at = 0; IsBigEndian && at < bytes.Length; at += Bytes)
            bytes.Slice(at, Bytes).Reverse();
        for (int sample = 0; sample < bytes.Length / (2 * Bytes); sample++)
        {
            i[sample] = Value(bytes[(2 * sample * Bytes)..]);
            q[sample] = Value(bytes[((2 * sample + 1) * Bytes)..]);
        }
    }

    private float Value(ReadOnlySpan<byte> bytes) =>
        (Kind, Bytes) switch
        {
            ('u', 1) => (bytes[0] - 127.5f) / 128,
            ('i', 1) => (sbyte)bytes[0] / 128f,
            ('i', 2) => BinaryPrimitives.ReadInt16LittleEndian(bytes) / 32768f,
            ('u', 2) => (BinaryPrimitives.ReadUInt16LittleEndian(bytes) - 32767.5f) / 32768,
            ('i', 3) => (bytes[0] << 8 | bytes[1] << 16 | bytes[2] << 24) / 2147483648f,
            ('i', _) => BinaryPrimitives.ReadInt32LittleEndian(bytes) / 2147483648f,
            ('f', 4) => BinaryPrimitives.ReadSingleLittleEndian(bytes),
            _ => (float)BinaryPrimitives.ReadDoubleLittleEndian(bytes),
        };
}

/// <summary>What a container says about its samples.</summary>
/// <param name="DataBytes">The length that it promises, if it does.</param>
internal sealed record IqLayout(
    SampleType Type,
    double? SampleRate = null,
    long? DataBytes = null,
    double? CentreHertz = null,
    DateTimeOffset? Start = null
);
