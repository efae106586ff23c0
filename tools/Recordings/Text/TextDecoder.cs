using System.Text;

namespace OnboardDecoder.Recordings;

/// <summary>
/// Turns a file's bytes into characters. Unlike <see cref="StreamReader"/>, it never waits for more bytes while it has
/// characters to give. Legacy code pages read well enough as UTF-8, since only titles stray from ASCII.
/// </summary>
internal sealed class TextDecoder
{
    /// <summary>A character for each byte, and room for one whose bytes began in the read before.</summary>
    public const int MaxCharactersPerRead = BytesPerRead + 4;

    private const int BytesPerRead = 1 << 16;

    private readonly Stream _stream;
    private readonly Decoder _decoder;
    private readonly byte[] _bytes = new byte[BytesPerRead];

    public TextDecoder(InputFile file)
    {
        if (file.Head.StartsWith(ZipSignature) || file.Head.StartsWith(OldWorkbookSignature))
        {
            throw new InputException(
                file.Name,
                "this is a workbook or a zip archive. Save the sheet as CSV, or unpack the archive."
            );
        }

        _stream = file.Stream;
        _decoder = EncodingOf(file.Head).GetDecoder();
    }

    public static ReadOnlySpan<byte> ZipSignature => "PK\u0003\u0004"u8;

    private static ReadOnlySpan<byte> OldWorkbookSignature => [0xD0, 0xCF, 0x11, 0xE0];

    /// <summary>Decodes what has arrived, and returns the number of characters. That is 0 only at the end.</summary>
    /// <param name="characters">Has room for <see cref="MaxCharactersPerRead"/>.</param>
    public int Read(Span<char> characters)
    {
        while (true)
        {
            int byteCount = _stream.Read(_bytes);
            bool hasEnded = byteCount == 0;
            int count = _decoder.GetChars(_bytes.AsSpan(0, byteCount), characters, flush: hasEnded);
            if (count > 0 || hasEnded)
                return count;
        }
    }

    private static Encoding EncodingOf(ReadOnlySpan<byte> head) =>
        head switch
        {
            // A byte-order mark names the encoding.
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,

            // Without one, UTF-16 shows in the zero byte of each ASCII character.
            [not 0, 0, _, 0, ..] => Encoding.Unicode,
            [0, not 0, 0, _, ..] => Encoding.BigEndianUnicode,
            _ => Encoding.UTF8,
        };
}
