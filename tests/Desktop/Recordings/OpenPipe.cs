namespace OnboardDecoder.Tests;

/// <summary>A pipe whose writer is still there. A read that would have to wait fails the test.</summary>
/// <param name="bytesPerRead">The most that one read returns.</param>
internal sealed class OpenPipe(int bytesPerRead = int.MaxValue) : Stream
{
    private readonly Queue<byte> _arrived = new();
    private bool _hasEnded;

    public override bool CanRead => true;
    public override bool CanSeek => false;
    public override bool CanWrite => false;
    public override long Length => throw new NotSupportedException();
    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public void Arrive(ReadOnlySpan<byte> bytes)
    {
        foreach (byte value in bytes)
            _arrived.Enqueue(value);
    }

    public void End() => _hasEnded = true;

    public override int Read(byte[] buffer, int offset, int count)
    {
        Assert.True(_hasEnded || _arrived.Count > 0, "The reader waits for bytes that have not arrived.");
        int given = Math.Min(Math.Min(count, bytesPerRead), _arrived.Count);
        for (int index = 0; index < given; index++)
            buffer[offset + index] = _arrived.Dequeue();
        return given;
    }

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
