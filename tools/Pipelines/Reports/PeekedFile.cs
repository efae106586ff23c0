using OnboardDecoder.Recordings;

namespace OnboardDecoder.Pipelines;

/// <summary>A file or pipe whose opening can be looked at, to tell its form, before all of it is read.</summary>
internal sealed class PeekedFile
{
    private const int OpeningBytes = 1 << 16;

    public PeekedFile(InputFile file)
    {
        byte[] buffer = new byte[OpeningBytes];
        Opening = buffer[..file.Stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false)];
        Whole = new InputFile(file.Name, new RejoinedStream(file.Name, Opening, file.Stream));
    }

    public byte[] Opening { get; }

    /// <summary>The file from its start. It closes with the file that was given.</summary>
    public InputFile Whole { get; }

    public InputFile OpeningAsFile() => new(Whole.Name, new MemoryStream(Opening));
}
