using System.IO.Ports;

namespace OnboardDecoder.Hal.Esp32;

/// <summary>
/// The UART to the host. The runtime has no transmit buffer: a write that overfills the hardware FIFO blocks until the
/// FIFO has drained, and then until the runtime's next tick. So each write is cut to what the line carries in 20 ms,
/// which holds up the next slot for 30 ms at most.
/// </summary>
internal sealed class UartLink(SerialPort port, int baudRate, IClock clock) : ISerialLink
{
    internal const int BufferBytes = 4096;
    internal const int TimeoutMilliseconds = 100;

    private const int FifoBytes = 128;
    private const int BitsOnTheWirePerByte = 10;
    private const int MicrosecondsPerSecond = 1_000_000;
    private const int MicrosecondsPerMillisecond = 1000;
    private const int LongestWaitMilliseconds = 30;
    private const int LineMilliseconds = LongestWaitMilliseconds - Esp32Ports.TickMilliseconds;
    private const int LineMicroseconds = LineMilliseconds * MicrosecondsPerMillisecond;

    private readonly int _byteMicroseconds = MicrosecondsPerByte(baudRate);
    private readonly int _bytesPerFastWrite =
        FifoBytes + baudRate / BitsOnTheWirePerByte * LineMilliseconds / MicrosecondsPerMillisecond;

    // When the last write ended, and how long the FIFO then needed to drain.
    private int _lastWrite;
    private int _drainMicroseconds;

    public int ReceiveBufferBytes => BufferBytes;

    /// <summary>Whether the FIFO may still hold bytes.</summary>
    internal bool IsSending => BacklogMicroseconds(clock.Microseconds()) != 0;

    /// <summary>A write that times out goes on sending, so the timeout leaves room to drain two FIFOs.</summary>
    internal static int WriteTimeoutMilliseconds(int baudRate) =>
        TimeoutMilliseconds + 2 * FifoBytes * MicrosecondsPerByte(baudRate) / MicrosecondsPerMillisecond;

    public int Read(byte[] buffer)
    {
        // Read waits for the full count, so it is never asked for more than has arrived.
        int count = port.BytesToRead;
        if (count == 0)
            return 0;
        if (count > buffer.Length)
            count = buffer.Length;
        return port.Read(buffer, 0, count);
    }

    public int Write(byte[] buffer, int count)
    {
        bool drainsSlowly = FifoBytes * _byteMicroseconds > LineMicroseconds;
        if (drainsSlowly)
            return WriteWhatFits(buffer, count);

        // A write that is no longer than the FIFO cannot wait for longer than that takes to drain.
        if (count > FifoBytes)
        {
            int most = _bytesPerFastWrite - BacklogMicroseconds(clock.Microseconds()) / _byteMicroseconds;
            if (count > most)
                count = most;
        }

        port.Write(buffer, 0, count);
        _lastWrite = clock.Microseconds();
        _drainMicroseconds = FifoBytes * _byteMicroseconds;
        return count;
    }

    /// <summary>Rounded up, so that the FIFO is never thought emptier than it is.</summary>
    private static int MicrosecondsPerByte(int baudRate) => BitsOnTheWirePerByte * MicrosecondsPerSecond / baudRate + 1;

    /// <summary>The runtime does not say how full the FIFO is, so that is worked out from the clock.</summary>
    private int BacklogMicroseconds(int now)
    {
        int elapsed = now - _lastWrite;

        // After a silence of half the clock's range, the difference is negative.
        bool hasDrained = elapsed < 0 || elapsed >= _drainMicroseconds;
        return hasDrained ? 0 : _drainMicroseconds - elapsed;
    }

    private int WriteWhatFits(byte[] buffer, int count)
    {
        int now = clock.Microseconds();
        int backlogMicroseconds = BacklogMicroseconds(now);
        int room = (FifoBytes * _byteMicroseconds - backlogMicroseconds) / _byteMicroseconds;
        if (count > room)
            count = room;
        if (count == 0)
            return 0;

        port.Write(buffer, 0, count);
        _lastWrite = now;
        _drainMicroseconds = backlogMicroseconds + count * _byteMicroseconds;
        return count;
    }
}
