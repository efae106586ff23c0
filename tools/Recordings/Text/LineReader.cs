using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;

namespace OnboardDecoder.Recordings;

/// <summary>
/// The lines of a text file in UTF-8, UTF-16 or UTF-32, with any line ends, in constant memory. Lines that hold only
/// separators are passed over. Legacy code pages read correctly too, since only titles stray from ASCII.
/// </summary>
public sealed partial class LineReader : IDisposable
{
    public const int MaxLineLength = 1 << 20;

    private static readonly SearchValues<char> Filler = SearchValues.Create(" \t,;|\"\u00A0\uFEFF\u001A");

    private readonly StreamReader _reader;
    private char[] _buffer = new char[1 << 16];
    private int _start;
    private int _end;
    private bool _afterReturn;
    private bool _exhausted;

    public LineReader(InputFile file)
    {
        Name = file.Name;
        if (file.Head.StartsWith("PK\u0003\u0004"u8) || file.Head.StartsWith<byte>([0xD0, 0xCF, 0x11, 0xE0]))
        {
            throw new InputException(
                Name,
                "this is a workbook or a zip archive. Save the sheet as CSV, or unpack the archive."
            );
        }

        Encoding encoding = file.Head switch
        {
            [not 0, 0, _, 0, ..] => Encoding.Unicode,
            [0, not 0, 0, _, ..] => Encoding.BigEndianUnicode,
            _ => Encoding.UTF8,
        };
        _reader = new StreamReader(
            file.Stream,
            encoding,
            detectEncodingFromByteOrderMarks: true,
            1 << 16,
            leaveOpen: true
        );
    }

    public string Name { get; }

    /// <summary>The number of the line last read, from 1.</summary>
    public long Number { get; private set; }

    /// <summary>Reads the next line that has content. The span holds until the next call.</summary>
    public bool Next(out ReadOnlySpan<char> line)
    {
        while (NextRaw(out line))
        {
            if (line.Contains('\0'))
                throw Error("this is binary data, not text.");
            if (line.IndexOfAnyExcept(Filler) >= 0)
            {
                line = line.Trim("\uFEFF\u001A");
                return true;
            }
        }

        return false;
    }

    /// <summary>The same, but it also passes over comments.</summary>
    public bool NextUncommented(out ReadOnlySpan<char> line)
    {
        while (Next(out line))
        {
            if (line.TrimStart() is not ['#' or '%', ..] || SpreadsheetError().IsMatch(line))
                return true;
        }

        return false;
    }

    public InputException Error(string cause) => new(Name, Number, cause);

    public void Dispose() => _reader.Dispose();

    /// <summary>A row that starts so is damaged data, and no comment.</summary>
    [GeneratedRegex(@"^\s*#(DIV/0!|N/A|[A-Z]+[!?]|#+[,;\t])")]
    private static partial Regex SpreadsheetError();

    private bool NextRaw(out ReadOnlySpan<char> line)
    {
        while (true)
        {
            if (_afterReturn && _start < _end)
            {
                _afterReturn = false;
                if (_buffer[_start] == '\n')
                    _start++;
            }

            line = _buffer.AsSpan(_start, _end - _start);
            int length = line.IndexOfAny('\r', '\n');
            if ((length < 0 ? line.Length : length) > MaxLineLength)
            {
                throw new InputException(
                    Name,
                    Number + 1,
                    $"the line is longer than the limit of {MaxLineLength:N0} characters. Is the file transposed, or not text?"
                );
            }

            if (length >= 0 || (_exhausted && !line.IsEmpty))
            {
                _afterReturn = length >= 0 && line[length] == '\r';
                _start = length < 0 ? _end : _start + length + 1;
                line = length < 0 ? line : line[..length];
                Number++;
                return true;
            }

            if (_exhausted)
                return false;
            Refill();
        }
    }

    private void Refill()
    {
        _buffer.AsSpan(_start, _end - _start).CopyTo(_buffer);
        _end -= _start;
        _start = 0;
        if (_end == _buffer.Length)
            Array.Resize(ref _buffer, 2 * _buffer.Length);
        int read = _reader.Read(_buffer, _end, _buffer.Length - _end);
        _exhausted = read == 0;
        _end += read;
    }
}
