namespace OnboardDecoder.Recordings;

/// <summary>A stream whose first bytes have been read already, made whole again.</summary>
internal sealed class RejoinedStream(string name, byte[] head, Stream rest) : OneWayStream
{
    private int _headPosition;

    public override bool CanRead => true;

    public override int Read(Span<byte> buffer)
    {
        if (_headPosition < head.Length)
        {
            int count = Math.Min(buffer.Length, head.Length - _headPosition);
            head.AsSpan(_headPosition, count).CopyTo(buffer);
            _headPosition += count;
            return count;
        }

        try
        {
            return rest.Read(buffer);
        }
        catch (InvalidDataException)
        {
            throw new InputException(name, "the gzip data is damaged or cut short. Copy the file again.");
        }
    }

    protected override void Dispose(bool disposing)
    {
        rest.Dispose();
        base.Dispose(disposing);
    }
}
