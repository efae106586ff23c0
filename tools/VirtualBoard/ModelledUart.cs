using System.Diagnostics;
using OnboardDecoder.Hal;

namespace OnboardDecoder.VirtualBoard;

/// <summary>A link on which each byte takes its time at a baud rate, in both directions.</summary>
internal sealed class ModelledUart(ISerialLink line, int baud) : ISerialLink
{
    // A start bit, eight of data and a stop bit.
    private const int BitsPerByte = 10;

    // As on a board, a write takes what the transmitter's hardware FIFO has room for.
    private const int FifoBytes = 128;

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly double _secondsPerByte = (double)BitsPerByte / baud;
    private readonly byte[] _chunk = new byte[FifoBytes];
    private readonly Queue<(byte Value, double Due)> _arriving = new();
    private readonly Queue<(byte Value, double Due)> _leaving = new();
    private double _lastArrival;
    private double _lastDeparture;

    public int ReceiveBufferBytes => line.ReceiveBufferBytes;

    /// <summary>Whether bytes are on the wire, so that the board must not sleep for long.</summary>
    public bool IsCarrying => _arriving.Count + _leaving.Count > 0;

    public bool IsSending => _leaving.Count > 0;

    private double Now => _clock.Elapsed.TotalSeconds;

    public int Read(byte[] buffer)
    {
        Deliver();
        if (_arriving.Count < ReceiveBufferBytes)
        {
            int count = line.Read(_chunk);
            _lastArrival = Schedule(_chunk.AsSpan(0, count), _arriving, _lastArrival);
        }

        return TakeDue(_arriving, buffer);
    }

    public int Write(byte[] buffer, int count)
    {
        Deliver();

        // A full FIFO makes the write wait for a byte to leave, so a slow link is never taken for a stalled one.
        while (_leaving.Count >= FifoBytes)
        {
            Thread.Sleep(1);
            Deliver();
        }

        int taken = Math.Min(count, FifoBytes - _leaving.Count);
        _lastDeparture = Schedule(buffer.AsSpan(0, taken), _leaving, _lastDeparture);
        return taken;
    }

    /// <summary>Passes on the bytes that have crossed the wire. A UART sends whether or not anyone listens.</summary>
    public void Deliver()
    {
        int count = TakeDue(_leaving, _chunk);
        if (count > 0)
            line.Write(_chunk, count);
    }

    /// <summary>Puts bytes on a wire, each after the one before, and returns when the last will have crossed.</summary>
    private double Schedule(ReadOnlySpan<byte> bytes, Queue<(byte, double)> wire, double lastDue)
    {
        double due = Math.Max(lastDue, Now);
        foreach (byte value in bytes)
        {
            due += _secondsPerByte;
            wire.Enqueue((value, due));
        }

        return due;
    }

    private int TakeDue(Queue<(byte Value, double Due)> wire, byte[] buffer)
    {
        double now = Now;
        int count = 0;
        while (count < buffer.Length && wire.Count > 0 && wire.Peek().Due <= now)
            buffer[count++] = wire.Dequeue().Value;
        return count;
    }
}
