using System.Buffers;
using System.Text.RegularExpressions;

namespace OnboardDecoder.Recordings;

/// <summary>
/// The lines of a text file in UTF-8, UTF-16 or UTF-32, with any line ends, in constant memory. Lines that hold only
/// separators are passed over. On a pipe, each line is returned as soon as its end has arrived.
/// </summary>
public sealed partial class LineReader : IDisposable
{
    public const int MaxLineLength = 1 << 20;

    // A byte-order mark, and the Ctrl+Z with which DOS programs end a file.
    private const string FileMarks = "\uFEFF\u001A";

    private static readonly SearchValues<char> Filler = SearchValues.Create(" \t,;|\"\u00A0" + FileMarks);

    private readonly TextDecoder _text;

    // The characters from _start up to _end have been decoded, but not yet returned.
    private char[] _buffer = new char[2 * TextDecoder.MaxCharactersPerRead];
    private int _start;
    private int _end;
    private bool _lastLineEndedInReturn;
    private bool _hasEnded;

    public LineReader(InputFile file)
    {
        Name = file.Name;
        _text = new TextDecoder(file);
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
            if (line.ContainsAnyExcept(Filler))
            {
                line = line.Trim(FileMarks);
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
            if (!IsComment(line))
                return true;
        }

        return false;
    }

    public InputException Error(string cause) => new(Name, Number, cause);

    /// <summary>The file stays open, since it belongs to the caller.</summary>
    public void Dispose() => _buffer = [];

    private static bool IsComment(ReadOnlySpan<char> line) =>
        line.TrimStart() is ['#' or '%', ..] && !SpreadsheetError().IsMatch(line);

    /// <summary>A row that starts so is damaged data, and no comment.</summary>
    [GeneratedRegex(@"^\s*#(DIV/0!|N/A|[A-Z]+[!?]|#+[,;\t])")]
    private static partial Regex SpreadsheetError();

    private bool NextRaw(out ReadOnlySpan<char> line)
    {
        while (true)
        {
            SkipFeedAfterReturn();
            ReadOnlySpan<char> unread = _buffer.AsSpan(_start.._end);
            int lineEnd = unread.IndexOfAny('\r', '\n');
            line = lineEnd >= 0 ? unread[..lineEnd] : unread;
            if (line.Length > MaxLineLength)
                throw TooLong();

            if (lineEnd >= 0)
            {
                _lastLineEndedInReturn = unread[lineEnd] == '\r';
                _start += lineEnd + 1;
                Number++;
                return true;
            }

            if (_hasEnded)
                return TakeUnendedLine();
            Refill();
        }
    }

    /// <summary>The second half of a Windows line end is dropped late, so that no line has to wait for it.</summary>
    private void SkipFeedAfterReturn()
    {
        if (!_lastLineEndedInReturn || _start == _end)
            return;

        _lastLineEndedInReturn = false;
        if (_buffer[_start] == '\n')
            _start++;
    }

    private bool TakeUnendedLine()
    {
        if (_start == _end)
            return false;

        _start = _end;
        Number++;
        return true;
    }

    private void Refill()
    {
        _buffer.AsSpan(_start.._end).CopyTo(_buffer);
        _end -= _start;
        _start = 0;
        if (_buffer.Length - _end < TextDecoder.MaxCharactersPerRead)
            Array.Resize(ref _buffer, 2 * _buffer.Length);

        int count = _text.Read(_buffer.AsSpan(_end));
        _end += count;
        _hasEnded = count == 0;
    }

    private InputException TooLong() =>
        new(
            Name,
            Number + 1,
            $"the line is longer than the limit of {MaxLineLength:N0} characters. Is the file transposed, or not text?"
        );
}
