using System.Buffers.Binary;
using System.IO.Hashing;

namespace OnboardDecoder.Recordings;

/// <summary>The 32 bytes before the samples in SDRangel's .sdriq file. All its numbers are little-endian.</summary>
internal static class SdriqHeader
{
    // The header begins with the sample rate. Four unused bytes come before the CRC, which covers all before it.
    private const int CentreAt = 4;
    private const int StartAt = 12;
    private const int BitsAt = 20;
    private const int CrcAt = 28;
    private const int HeaderBytes = 32;

    // Older versions count the start in seconds, and newer ones in milliseconds. This is 1973 in milliseconds.
    private const long LeastMilliseconds = 100_000_000_000;

    // A number of 24 bits is stored in the low end of 32.
    private const float GainOf24Bits = 1 << 8;
    private const uint WrittenBits = 16;

    /// <summary>Reads up to the first sample. Returns null if the header is cut short or fails its CRC.</summary>
    public static IqLayout? Read(InputFile file)
    {
        Span<byte> header = stackalloc byte[HeaderBytes];
        int count = file.Stream.ReadAtLeast(header, HeaderBytes, throwOnEndOfStream: false);
        uint crc = BinaryPrimitives.ReadUInt32LittleEndian(header[CrcAt..]);
        if (count < HeaderBytes || crc != Crc32.HashToUInt32(header[..CrcAt]))
            return null;

        uint bits = BinaryPrimitives.ReadUInt32LittleEndian(header[BitsAt..]);
        if (bits is not (16 or 24))
            throw new InputException(file.Name, $"its .sdriq header gives samples of {bits} bits, not of 16 or 24.");

        ulong centreHertz = BinaryPrimitives.ReadUInt64LittleEndian(header[CentreAt..]);
        return new IqLayout(
            new SampleType(NumberKind.Signed, Bytes: bits == 16 ? sizeof(short) : sizeof(int)),
            SampleRate: BinaryPrimitives.ReadUInt32LittleEndian(header),
            CentreHertz: centreHertz == 0 ? null : centreHertz,
            Start: StartOf(BinaryPrimitives.ReadInt64LittleEndian(header[StartAt..]))
        )
        {
            Gain = bits == 16 ? 1 : GainOf24Bits,
        };
    }

    /// <summary>Writes the header of 16-bit samples whose tuning and start are unknown.</summary>
    public static void Write(Stream output, uint sampleRate)
    {
        Span<byte> header = new byte[HeaderBytes];
        BinaryPrimitives.WriteUInt32LittleEndian(header, sampleRate);
        BinaryPrimitives.WriteUInt32LittleEndian(header[BitsAt..], WrittenBits);
        BinaryPrimitives.WriteUInt32LittleEndian(header[CrcAt..], Crc32.HashToUInt32(header[..CrcAt]));
        output.Write(header);
    }

    private static DateTimeOffset? StartOf(long stamp)
    {
        if (stamp <= 0)
            return null;

        long milliseconds = stamp < LeastMilliseconds ? stamp * TimeSpan.MillisecondsPerSecond : stamp;
        bool isADate = milliseconds <= DateTimeOffset.MaxValue.ToUnixTimeMilliseconds();
        return isADate ? DateTimeOffset.FromUnixTimeMilliseconds(milliseconds) : null;
    }
}
