using System.Buffers.Binary;

namespace OnboardDecoder.Recordings;

/// <summary>Writes samples as a file called "recording", with its form's extension. WAV has 16 bits, and SigMF has floats.</summary>
public static class IqWriter
{
    public static void Write(
        IIqSource source,
        long samples,
        IqFormat format,
        OutputFolder folder,
        Action<double> onProgress
    )
    {
        if (format == IqFormat.Wav && (samples > (uint.MaxValue - 36) / 4 || !double.IsInteger(source.SampleRate)))
            throw new InputException("A WAV file holds 4 GB at most, at a whole sample rate. Choose another form.");
        Stream output = folder
            .Add(
                format == IqFormat.Sigmf ? "recording.sigmf-data" : $"recording.{format.ToString().ToLowerInvariant()}"
            )
            .Stream;
        if (format == IqFormat.Sigmf)
            SigmfMeta.Write(folder.Add("recording.sigmf-meta").Stream, source.SampleRate);
        if (format == IqFormat.Wav)
            WavHeader.Write(output, (int)source.SampleRate, samples);

        SampleType type = SampleType.Of(format == IqFormat.Wav ? IqFormat.Cs16 : format);
        float[] i = new float[1 << 15],
            q = new float[i.Length];
        byte[] bytes = new byte[2 * type.Bytes * i.Length];
        long written = 0;
        for (int count; (count = source.Read(i, q)) > 0; onProgress((double)(written += count) / samples))
        {
            for (int index = 0; index < 2 * count; index++)
                Store((index % 2 == 0 ? i : q)[index / 2], type, bytes.AsSpan(index * type.Bytes));
            output.Write(bytes, 0, 2 * type.Bytes * count);
        }
    }

    private static void Store(float value, SampleType type, Span<byte> bytes)
    {
        if (type.Kind == 'f')
        {
            BinaryPrimitives.WriteSingleLittleEndian(bytes, value);
        }
        else if (type.Bytes == 2)
        {
            BinaryPrimitives.WriteInt16LittleEndian(bytes, short.CreateSaturating(MathF.Round(32768 * value)));
        }
        else
        {
            bytes[0] =
                type.Kind == 'u'
                    ? byte.CreateSaturating(MathF.Round(128 * value + 127.5f))
                    : (byte)sbyte.CreateSaturating(MathF.Round(128 * value));
        }
    }
}
