using System.IO.Compression;
using System.IO.Hashing;

namespace OnboardDecoder.Bench;

/// <summary>Reads an entry of a zip archive and checks its CRC, which .NET's own reader does not.</summary>
internal sealed class CheckedEntry(ZipArchiveEntry entry) : IDisposable
{
    private readonly Stream _stream = entry.Open();
    private readonly Crc32 _crc = new();

    /// <summary>Returns the number of bytes read, which falls short of the buffer only at the end.</summary>
    /// <exception cref="InvalidDataException">The entry is damaged.</exception>
    public int Fill(Span<byte> buffer)
    {
        int count = _stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        _crc.Append(buffer[..count]);
        if (count < buffer.Length && _crc.GetCurrentHashAsUInt32() != entry.Crc32)
            throw new InvalidDataException("The entry's CRC is wrong.");
        return count;
    }

    public void Dispose() => _stream.Dispose();
}
