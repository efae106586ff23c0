using System.Buffers.Binary;

namespace OnboardDecoder.Recordings;

/// <summary>The start of a two-channel WAV or RF64 file. It is read without seeking, so that pipes and gzip work.</summary>
internal static class WavHeader
{
    private const int MaxChunkBytes = 1 << 24;

    public static bool Begins(ReadOnlySpan<byte> head) =>
        head.Length >= 12 && (head.StartsWith("RIFF"u8) || head.StartsWith("RF64"u8)) && head[8..].StartsWith("WAVE"u8);

    /// <summary>Reads up to the first sample.</summary>
    public static IqLayout Read(InputFile file)
    {
        if (!Begins(file.Head))
        {
            throw new InputException(
                file.Name,
                "it has no WAV header. If it holds bare samples, name their type with --samples."
            );
        }

        Take(file, 12);
        IqLayout? layout = null;
        long? longLength = null;
        while (true)
        {
            ReadOnlySpan<byte> header = Take(file, 8);
            uint length = BinaryPrimitives.ReadUInt32LittleEndian(header[4..]);
            if (header.StartsWith("data"u8))
            {
                // Programs that write to a pipe cannot go back for the length, and leave one of these.
                return (layout ?? throw Damaged(file)) with
                {
                    DataBytes = longLength ?? (length is 0 or uint.MaxValue or int.MaxValue ? null : length),
                };
            }

            ReadOnlySpan<byte> chunk = Take(
                file,
                length <= MaxChunkBytes ? (int)(length + length % 2) : throw Damaged(file)
            );
            if (header.StartsWith("ds64"u8) && chunk.Length >= 16)
                longLength = BinaryPrimitives.ReadInt64LittleEndian(chunk[8..]);
            if (header.StartsWith("fmt "u8))
                layout = chunk.Length >= 16 ? Layout(file.Name, chunk) : throw Damaged(file);
        }
    }

    public static void Write(Stream output, int sampleRate, long samples)
    {
        using var writer = new BinaryWriter(output, System.Text.Encoding.ASCII, leaveOpen: true);
        writer.Write("RIFF"u8);
        writer.Write((uint)(36 + 4 * samples));
        writer.Write("WAVEfmt "u8);
        foreach (int field in new[] { 16, 1 | 2 << 16, sampleRate, 4 * sampleRate, 4 | 16 << 16 })
            writer.Write(field);
        writer.Write("data"u8);
        writer.Write((uint)(4 * samples));
    }

    private static IqLayout Layout(string name, ReadOnlySpan<byte> format)
    {
        const int Pcm = 1,
            Float = 3,
            Extensible = 0xFFFE;
        int tag = BinaryPrimitives.ReadUInt16LittleEndian(format),
            channels = BinaryPrimitives.ReadUInt16LittleEndian(format[2..]),
            bits = BinaryPrimitives.ReadUInt16LittleEndian(format[14..]);
        if (tag == Extensible && format.Length >= 26)
            tag = BinaryPrimitives.ReadUInt16LittleEndian(format[24..]);
        if (channels != 2)
        {
            throw new InputException(
                name,
                $"IQ needs a WAV file of two channels, and this has {channels}. Record the baseband, not the audio."
            );
        }

        SampleType type = (tag, bits) switch
        {
            (Pcm, 8) => new('u', 1),
            (Pcm, 16 or 24 or 32) => new('i', bits / 8),
            (Float, 32 or 64) => new('f', bits / 8),
            _ => throw new InputException(
                name,
                $"its samples are in WAV format {tag}, of {bits} bits. Save them as PCM or float."
            ),
        };
        return new IqLayout(type, BinaryPrimitives.ReadUInt32LittleEndian(format[4..]));
    }

    private static byte[] Take(InputFile file, int count)
    {
        byte[] bytes = new byte[count];
        return file.Stream.ReadAtLeast(bytes, count, throwOnEndOfStream: false) == count ? bytes : throw Damaged(file);
    }

    private static InputException Damaged(InputFile file) =>
        new(file.Name, "the WAV header is damaged or cut short. Copy the file again.");
}
