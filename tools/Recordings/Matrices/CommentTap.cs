using System.Text;

namespace OnboardDecoder.Recordings;

/// <summary>
/// Passes a text file on unchanged, and shows its comments with their line numbers. Zero bytes are ignored, which
/// makes the ASCII in UTF-16 and UTF-32 look like that in UTF-8.
/// </summary>
internal sealed class CommentTap(Stream source, Action<long, string> onComment) : OneWayStream
{
    private const int LongestComment = 100;

    private readonly StringBuilder _comment = new();
    private long _line = 1;
    private byte _previous;

    public override bool CanRead => true;

    public override int Read(Span<byte> buffer)
    {
        int count = source.Read(buffer);
        foreach (byte value in buffer[..count])
        {
            if (value != 0)
                Take(value);
        }

        return count;
    }

    private void Take(byte value)
    {
        bool isInComment = value == '#' || _comment.Length > 0;
        if (value is (byte)'\r' or (byte)'\n')
        {
            if (isInComment)
                onComment(_line, _comment.ToString());
            _comment.Clear();
            if (value == '\r' || _previous != '\r')
                _line++;
        }
        else if (isInComment && _comment.Length < LongestComment)
        {
            _comment.Append((char)value);
        }

        _previous = value;
    }
}
