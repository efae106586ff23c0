using System.Buffers.Binary;

namespace OnboardDecoder.Recordings;

/// <summary>
/// The bytes of a WAV file's samples. They end where the header promises if a chunk or a tag follows there. If more
/// samples follow, the recorder never updated the length, and they go on to the end of the file.
/// </summary>
internal sealed class WavSampleStream : OneWayStream
{
    private readonly InputFile _file;
    private readonly WavPromise _promise;
    private readonly int _sampleBytes;
    private readonly Action<string> _note;
    private long _promisedBytesLeft;

    // Null until the promised samples have been read.
    private Stream? _beyondPromise;

    /// <param name="file">A file that has been read up to its first sample.</param>
    public WavSampleStream(InputFile file, WavPromise promise, int sampleBytes, Action<string> note)
    {
        _file = file;
        _promise = promise;
        _sampleBytes = sampleBytes;
        _note = note;
        _promisedBytesLeft = promise.Bytes < 0 ? long.MaxValue : promise.Bytes;

        // A file whose length shows that it is cut short is refused before any work is spent on it.
        if (promise.Bytes > file.Length && !promise.IsPlaceholder)
            throw ShorterThanPromised();
    }

    public override bool CanRead => true;

    public override int Read(Span<byte> buffer)
    {
        if (buffer.IsEmpty)
            return 0;
        if (_promisedBytesLeft == 0)
        {
            _beyondPromise ??= LookBeyondPromise();
            return _beyondPromise.Read(buffer);
        }

        int wanted = (int)Math.Min(buffer.Length, _promisedBytesLeft);
        int count = _file.Stream.Read(buffer[..wanted]);
        _promisedBytesLeft -= count;

        bool lacksWholeSamples = count == 0 && _promisedBytesLeft >= _sampleBytes;
        if (lacksWholeSamples && !_promise.IsPlaceholder)
            throw ShorterThanPromised();
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        _beyondPromise?.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>The samples that follow the promised ones, which are usually none.</summary>
    private Stream LookBeyondPromise()
    {
        byte[] next = new byte[WavHeader.ChunkHeaderBytes];
        int count = _file.Stream.ReadAtLeast(next, next.Length, throwOnEndOfStream: false);
        if (count < next.Length || BeginsTrailer(next))
            return Null;

        if (_promise.Bytes > 0 && !_promise.IsPlaceholder)
        {
            _note(
                $"{_file.Name}: its header promises {_promise.Bytes:N0} bytes of samples, but more follow. "
                    + "All are read."
            );
        }

        return new RejoinedStream(_file.Name, next, _file.Stream);
    }

    private bool BeginsTrailer(ReadOnlySpan<byte> bytes)
    {
        // Tagging programs append these without always correcting the file's length.
        bool isTag = bytes.StartsWith("LIST"u8) || bytes.StartsWith("ID3"u8) || bytes.StartsWith("id3 "u8);
        if (isTag || bytes.StartsWith("TAG"u8))
            return true;

        bool hasName = !bytes[..WavHeader.NameBytes].ContainsAnyExceptInRange((byte)' ', (byte)'z');
        uint length = BinaryPrimitives.ReadUInt32LittleEndian(bytes[WavHeader.NameBytes..]);
        return _promise.HasRoomAfter && hasName && length <= WavHeader.MaxChunkBytes;
    }

    private InputException ShorterThanPromised() =>
        new(
            _file.Name,
            $"it is truncated: its header promises {_promise.Bytes:N0} bytes of samples, and it ends before that. "
                + "Copy it again."
        );
}
