using System.IO.Compression;

namespace OnboardDecoder.Recordings;

/// <summary>A file or pipe that is read once from start to end, and unzipped on the way if it is gzip.</summary>
public sealed class InputFile : IDisposable
{
    private const int HeadBytes = 16;

    private readonly Stream _raw;
    private readonly long _rawLength;
    private readonly byte[] _head;

    static InputFile()
    {
        // Without this, a gzip file that was cut short reads as a shorter file.
        AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);
    }

    public InputFile(string name, Stream raw)
    {
        Name = name;
        _raw = raw;
        _rawLength = raw.CanSeek ? raw.Length : 0;
        _head = ReadHead(raw);
        Stream = new RejoinedStream(name, _head, raw);
        Length = raw.CanSeek ? _rawLength : null;
        if (Head is [0x1F, 0x8B, 0x08, < 0x20, ..])
        {
            Length = null;
            var unzipped = new RejoinedStream(name, [], new GZipStream(Stream, CompressionMode.Decompress));
            _head = ReadHead(unzipped);
            Stream = new RejoinedStream(name, _head, unzipped);
        }
    }

    public string Name { get; }

    public Stream Stream { get; }

    /// <summary>The bytes in <see cref="Stream"/>, unless it is a pipe or zipped.</summary>
    public long? Length { get; }

    /// <summary>The first bytes, to tell formats apart. <see cref="Stream"/> still starts with them.</summary>
    public ReadOnlySpan<byte> Head => _head;

    /// <summary>The share read so far, or null for a pipe.</summary>
    public double? Progress => _rawLength > 0 ? (double)_raw.Position / _rawLength : null;

    /// <summary>Opens a path, or <paramref name="standardInput"/> for "-".</summary>
    public static InputFile Open(string path, Stream? standardInput = null)
    {
        if (path == "-" && standardInput != null)
            return new InputFile("standard input", new RejoinedStream("standard input", [], standardInput));
        if (Directory.Exists(path))
            throw new InputException(path, "this is a folder, not a file.");
        try
        {
            return new InputFile(
                path,
                new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16)
            );
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException(path, "there is no such file.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(path, $"it cannot be read. {error.Message}");
        }
    }

    public void Dispose()
    {
        Stream.Dispose();
        _raw.Dispose();
    }

    private static byte[] ReadHead(Stream stream)
    {
        byte[] head = new byte[HeadBytes];
        return head[..stream.ReadAtLeast(head, HeadBytes, throwOnEndOfStream: false)];
    }

    private sealed class RejoinedStream(string name, byte[] head, Stream rest) : Stream
    {
        private int _headPosition;

        public override bool CanRead => true;
        public override bool CanSeek => false;
        public override bool CanWrite => false;
        public override long Length => throw new NotSupportedException();
        public override long Position
        {
            get => throw new NotSupportedException();
            set => throw new NotSupportedException();
        }

        public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

        public override int Read(Span<byte> buffer)
        {
            int fromHead = Math.Min(buffer.Length, head.Length - _headPosition);
            head.AsSpan(_headPosition, fromHead).CopyTo(buffer);
            _headPosition += fromHead;
            try
            {
                return fromHead > 0 ? fromHead : rest.Read(buffer);
            }
            catch (InvalidDataException)
            {
                throw new InputException(name, "the gzip data is damaged or cut short. Copy the file again.");
            }
        }

        public override void Flush() { }

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        protected override void Dispose(bool disposing)
        {
            rest.Dispose();
            base.Dispose(disposing);
        }
    }
}
