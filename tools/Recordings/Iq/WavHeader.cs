using System.Buffers.Binary;
using System.Text;

namespace OnboardDecoder.Recordings;

/// <summary>
/// The start of a two-channel WAV or RF64 file. It is read without seeking, so that pipes and gzip work.
/// </summary>
internal static class WavHeader
{
    /// <summary>The most samples whose length fits the header's 32 bits.</summary>
    public const long MaxSamplesToWrite = (uint.MaxValue - WrittenBytesAfterLength) / WrittenSampleBytes;

    /// <summary>The bytes of a chunk's name and length.</summary>
    public const int ChunkHeaderBytes = NameBytes + sizeof(uint);

    // A file opens with "RIFF", its length and "WAVE". Each chunk then opens with its name and its length.
    public const int NameBytes = 4;
    public const int MaxChunkBytes = 1 << 24;
    private const int FileHeaderBytes = ChunkHeaderBytes + NameBytes;

    // Places in the "fmt " chunk, which begins with the format's tag.
    private const int ChannelsAt = 2;
    private const int SampleRateAt = 4;
    private const int BitsAt = 14;
    private const int FormatBytes = 16;
    private const int ExtendedTagAt = 24;

    // The place of the data's 64-bit length in RF64's "ds64" chunk.
    private const int LongLengthAt = 8;

    // A program that writes to a pipe cannot go back for the length, and leaves a placeholder near 2 GB or 4 GB.
    private const uint TwoGigabytes = 1u << 31;
    private const uint PlaceholderSpread = 1 << 16;

    private const ushort PcmTag = 1;
    private const ushort FloatTag = 3;
    private const ushort ExtensibleTag = 0xFFFE;

    private const ushort Channels = 2;
    private const ushort WrittenBits = 16;
    private const ushort WrittenSampleBytes = Channels * WrittenBits / 8;
    private const int WrittenBytesAfterLength = NameBytes + ChunkHeaderBytes + FormatBytes + ChunkHeaderBytes;

    public static bool Begins(ReadOnlySpan<byte> head)
    {
        bool isRiff = head.StartsWith("RIFF"u8) || head.StartsWith("RF64"u8);
        return isRiff && head.Length >= FileHeaderBytes && head[ChunkHeaderBytes..].StartsWith("WAVE"u8);
    }

    /// <summary>Reads up to the first sample.</summary>
    public static (IqLayout Layout, WavPromise Promise) Read(InputFile file)
    {
        if (!Begins(file.Head))
        {
            throw new InputException(
                file.Name,
                "it has no WAV header. If it holds bare samples, name their type with --samples."
            );
        }

        ReadOnlySpan<byte> fileHeader = Take(file, FileHeaderBytes);
        long fileBytes = ChunkHeaderBytes + (long)BinaryPrimitives.ReadUInt32LittleEndian(fileHeader[NameBytes..]);
        long position = FileHeaderBytes;
        double? tunedHertz = null;
        IqLayout? layout = null;
        long? longLength = null;
        while (true)
        {
            ReadOnlySpan<byte> header = Take(file, ChunkHeaderBytes);
            uint length = BinaryPrimitives.ReadUInt32LittleEndian(header[NameBytes..]);
            if (header.StartsWith("data"u8))
            {
                if (layout == null)
                    throw Damaged(file);
                long dataEnd = position + ChunkHeaderBytes + length;
                var promise = new WavPromise(
                    Bytes: longLength ?? length,
                    IsPlaceholder: longLength == null ? IsPlaceholder(length) : longLength < 0,
                    HasRoomAfter: longLength != null || fileBytes >= dataEnd + ChunkHeaderBytes
                );
                return (layout with { CentreHertz = tunedHertz }, promise);
            }

            ReadOnlySpan<byte> chunk = TakeChunk(file, length);
            position += ChunkHeaderBytes + chunk.Length;
            if (header.StartsWith("auxi"u8))
                tunedHertz = AuxiChunk.TunedHertz(chunk);
            if (header.StartsWith("ds64"u8) && chunk.Length >= LongLengthAt + sizeof(long))
                longLength = BinaryPrimitives.ReadInt64LittleEndian(chunk[LongLengthAt..]);
            if (header.StartsWith("fmt "u8))
                layout = ParseFormat(file, chunk);
        }
    }

    public static void Write(Stream output, int sampleRate, long samples)
    {
        long dataBytes = samples * WrittenSampleBytes;
        int bytesPerSecond = sampleRate * WrittenSampleBytes;
        using var writer = new BinaryWriter(output, Encoding.ASCII, leaveOpen: true);
        writer.Write("RIFF"u8);
        writer.Write((uint)(WrittenBytesAfterLength + dataBytes));
        writer.Write("WAVE"u8);

        writer.Write("fmt "u8);
        writer.Write(FormatBytes);
        writer.Write(PcmTag);
        writer.Write(Channels);
        writer.Write(sampleRate);
        writer.Write(bytesPerSecond);
        writer.Write(WrittenSampleBytes);
        writer.Write(WrittenBits);

        writer.Write("data"u8);
        writer.Write((uint)dataBytes);
    }

    private static bool IsPlaceholder(uint length) =>
        length is (>= TwoGigabytes - PlaceholderSpread and <= TwoGigabytes) or >= uint.MaxValue - PlaceholderSpread;

    private static IqLayout ParseFormat(InputFile file, ReadOnlySpan<byte> format)
    {
        if (format.Length < FormatBytes)
            throw Damaged(file);

        int channels = BinaryPrimitives.ReadUInt16LittleEndian(format[ChannelsAt..]);
        if (channels != Channels)
        {
            throw new InputException(
                file.Name,
                $"IQ needs a WAV file of two channels, and this has {channels}. Record the baseband, not the audio."
            );
        }

        ushort tag = BinaryPrimitives.ReadUInt16LittleEndian(format);
        if (tag == ExtensibleTag && format.Length >= ExtendedTagAt + sizeof(ushort))
            tag = BinaryPrimitives.ReadUInt16LittleEndian(format[ExtendedTagAt..]);
        int bits = BinaryPrimitives.ReadUInt16LittleEndian(format[BitsAt..]);
        NumberKind kind = (tag, bits) switch
        {
            (PcmTag, 8) => NumberKind.Unsigned,
            (PcmTag, 16 or 24 or 32) => NumberKind.Signed,
            (FloatTag, 32 or 64) => NumberKind.Float,
            _ => throw new InputException(
                file.Name,
                $"its samples are in WAV format {tag}, of {bits} bits. Save them as PCM or float."
            ),
        };
        uint sampleRate = BinaryPrimitives.ReadUInt32LittleEndian(format[SampleRateAt..]);
        return new IqLayout(new SampleType(kind, bits / 8), sampleRate);
    }

    private static byte[] TakeChunk(InputFile file, uint length)
    {
        if (length > MaxChunkBytes)
            throw Damaged(file);

        // A chunk is padded to an even length.
        return Take(file, (int)(length + length % 2));
    }

    private static byte[] Take(InputFile file, int count)
    {
        byte[] bytes = new byte[count];
        return file.Stream.ReadAtLeast(bytes, count, throwOnEndOfStream: false) == count ? bytes : throw Damaged(file);
    }

    private static InputException Damaged(InputFile file) =>
        new(file.Name, "the WAV header is damaged or cut short. Copy the file again.");
}
