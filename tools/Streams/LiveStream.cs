namespace OnboardDecoder.Recordings;

/// <summary>
/// A pipe or device that may fall silent. Nothing can interrupt a read that waits in the operating system, so the read
/// is made on another thread, which is abandoned if the run is stopped.
/// </summary>
/// <param name="onWaiting">Called before each read, and again and again while one waits.</param>
internal sealed class LiveStream(Stream source, Action onWaiting, CancellationToken stop) : OneWayStream
{
    private const int BufferBytes = 1 << 16;
    private const int MillisecondsBetweenCalls = 100;

    // An abandoned read may still fill this, so it cannot be the caller's own buffer.
    private readonly byte[] _buffer = new byte[BufferBytes];
    private Task<int>? _reading;
    private int _start;
    private int _end;

    public override bool CanRead => true;

    /// <exception cref="OperationCanceledException">The run was stopped.</exception>
    public override int Read(Span<byte> buffer)
    {
        if (_start == _end && !buffer.IsEmpty)
            Refill();

        int count = Math.Min(buffer.Length, _end - _start);
        _buffer.AsSpan(_start, count).CopyTo(buffer);
        _start += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        // Closing a stream waits for a read that is under way.
        if (_reading == null || _reading.IsCompleted)
            source.Dispose();
        base.Dispose(disposing);
    }

    private void Refill()
    {
        stop.ThrowIfCancellationRequested();
        _reading = Task.Run(() => source.Read(_buffer));
        do
        {
            onWaiting();
        } while (Task.WaitAny([_reading], MillisecondsBetweenCalls, stop) < 0);

        _end = _reading.GetAwaiter().GetResult();
        _start = 0;
    }
}
