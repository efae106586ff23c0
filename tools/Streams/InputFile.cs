using System.IO.Compression;

namespace OnboardDecoder.Recordings;

/// <summary>A file or pipe that is read once from start to end, and unzipped on the way if it is gzip.</summary>
public sealed class InputFile : IDisposable
{
    internal const string StandardInputName = "standard input";

    private const int HeadBytes = 16;
    private const int BufferBytes = 1 << 16;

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
        if (StartsAsGzip(_head))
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

    /// <summary>The file itself, to be read in any order, unless it is a pipe or zipped.</summary>
    internal Stream? Seekable => Length == null ? null : _raw;

    /// <summary>Opens a path, or <paramref name="standardInput"/> for "-".</summary>
    public static InputFile Open(string path, Stream? standardInput = null)
    {
        if (path == "-" && standardInput != null)
            return new InputFile(StandardInputName, new RejoinedStream(StandardInputName, [], standardInput));
        return new InputFile(path, OpenStream(path));
    }

    public void Dispose()
    {
        Stream.Dispose();
        _raw.Dispose();
    }

    /// <exception cref="InputException">The path is missing, unreadable or a folder.</exception>
    internal static FileStream OpenStream(string path)
    {
        if (Directory.Exists(path))
            throw new InputException(path, "this is a folder, not a file.");
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, BufferBytes);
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

    /// <summary>Two magic bytes, the deflate method, and flags whose top three bits are reserved.</summary>
    private static bool StartsAsGzip(byte[] head) => head is [0x1F, 0x8B, 0x08, < 0x20, ..];

    private static byte[] ReadHead(Stream stream)
    {
        byte[] head = new byte[HeadBytes];
        int count = stream.ReadAtLeast(head, HeadBytes, throwOnEndOfStream: false);
        return head[..count];
    }
}
