namespace OnboardDecoder.Recordings;

/// <summary>
/// Writes samples as a file called "recording", with its form's extension. SigMF has floats, and the other
/// containers have 16 bits.
/// </summary>
public static class IqWriter
{
    private const string Stem = "recording";

    // A synthesiser draws its noise and its phases block by block, so another size would change what a seed gives.
    private const int BlockSamples = 1 << 15;

    /// <param name="onProgress">Hears the share of the samples that is written.</param>
    public static void Write(
        IIqSource source,
        long samples,
        IqFormat format,
        OutputFolder folder,
        Action<double> onProgress
    )
    {
        RequireRoom(format, samples, source.SampleRate);
        Stream output = folder.Add(FileNames(format)[0]).Stream;
        if (format == IqFormat.Sigmf)
            SigmfMeta.Write(folder.Add(Stem + SigmfMeta.MetaExtension).Stream, source.SampleRate);
        if (format == IqFormat.Wav)
            WavHeader.Write(output, (int)source.SampleRate, samples);
        if (format == IqFormat.Sdriq)
            SdriqHeader.Write(output, (uint)source.SampleRate);
        Copy(source, SampleType.Of(format), output, written => onProgress((double)written / samples));
    }

    /// <summary>The files of a recording in this form. The first holds the samples.</summary>
    internal static string[] FileNames(IqFormat format) =>
        format == IqFormat.Sigmf
            ? [Stem + SigmfMeta.DataExtension, Stem + SigmfMeta.MetaExtension]
            : [$"{Stem}.{format.Label()}"];

    /// <summary>Refuses a recording that the form cannot hold.</summary>
    internal static void RequireRoom(IqFormat format, long samples, double sampleRate)
    {
        if (format == IqFormat.Wav && (samples > WavHeader.MaxSamplesToWrite || !double.IsInteger(sampleRate)))
            throw new InputException("A WAV file holds 4 GB at most, at a whole sample rate. Choose another form.");
        if (format == IqFormat.Sdriq && !double.IsInteger(sampleRate))
            throw new InputException("An .sdriq file needs a whole sample rate. Choose another form.");
    }

    private static void Copy(IIqSource source, SampleType type, Stream output, Action<long> onWritten)
    {
        float[] i = new float[BlockSamples];
        float[] q = new float[BlockSamples];
        byte[] bytes = new byte[BlockSamples * type.SampleBytes];
        long written = 0;
        while (true)
        {
            int count = source.Read(i, q);
            if (count == 0)
                return;

            type.Encode(i.AsSpan(0, count), q.AsSpan(0, count), bytes);
            output.Write(bytes, 0, count * type.SampleBytes);
            written += count;
            onWritten(written);
        }
    }
}
