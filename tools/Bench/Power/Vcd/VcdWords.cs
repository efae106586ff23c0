using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>The words of a VCD file. Line ends mean no more in it than spaces, so a line may have any length.</summary>
internal sealed class VcdWords(InputFile file)
{
    private const int MaxWordLength = 1 << 17;

    private readonly TextDecoder _text = new(file);

    // The characters from _start up to _end have been decoded, but not yet returned.
    private readonly char[] _buffer = new char[MaxWordLength + TextDecoder.MaxCharactersPerRead];
    private int _start;
    private int _end;
    private long _line = 1;

    /// <summary>The next word, which holds until the next call. It is empty at the end of the file.</summary>
    public ReadOnlySpan<char> Next()
    {
        while ((_start < _end || Refill()) && IsSpace(_buffer[_start]))
        {
            if (_buffer[_start] == '\n')
                _line++;
            _start++;
        }

        int length = 0;
        while ((_start + length < _end || Refill()) && !IsSpace(_buffer[_start + length]))
            length++;

        _start += length;
        return _buffer.AsSpan(_start - length, length);
    }

    /// <summary>Reads to the end of a section, and returns its first few words.</summary>
    public List<string> RestOfSection()
    {
        const int MostKept = 16;
        List<string> words = [];
        for (ReadOnlySpan<char> word = Next(); word is not "$end"; word = Next())
        {
            if (word.IsEmpty)
                throw Error("the file ends within a section that has no $end. Export it again.");
            if (words.Count < MostKept)
                words.Add(word.ToString());
        }

        return words;
    }

    public InputException Error(string cause) => new(file.Name, _line, cause);

    // A byte-order mark, and the Ctrl+Z with which DOS programs end a file, count as spaces.
    private static bool IsSpace(char character) => char.IsWhiteSpace(character) || character is '\uFEFF' or '\u001A';

    private bool Refill()
    {
        if (_end - _start > MaxWordLength)
            throw Error($"a word is longer than the limit of {MaxWordLength:N0} characters. Is the file not text?");

        _buffer.AsSpan(_start.._end).CopyTo(_buffer);
        _end -= _start;
        _start = 0;
        int count = _text.Read(_buffer.AsSpan(_end));
        _end += count;
        return count > 0;
    }
}
