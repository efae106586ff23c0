using OnboardDecoder.DeviceStandIns;

namespace System.IO.Ports;

/// <summary>Like the real port, it blocks on a full FIFO until a tick, times out, and posts events.</summary>
public sealed class SerialPort(string portName, int baudRate)
{
    private const int FifoBytes = 128;
    private const long MicrobitsPerByte = 10_000_000;
    private const int MicrosecondsPerMillisecond = 1000;
    private const int TickMicroseconds = 10_000;

    private int _bytesSeen;

    public int ReadBufferSize { get; set; } = 256;

    public int ReadTimeout { get; set; }

    public int WriteTimeout { get; set; }

    public int ReceivedBytesThreshold { get; set; } = 1;

    public int BytesToRead
    {
        get
        {
            // What does not fit the ring is not seen.
            int arrived = VirtualChip.Current.BytesToRead;
            int waiting = arrived < ReadBufferSize ? arrived : ReadBufferSize;
            if (waiting > _bytesSeen && waiting >= ReceivedBytesThreshold)
                RuntimeCosts.PostedEvents++;
            _bytesSeen = waiting;
            return waiting;
        }
    }

    public void Open() => VirtualChip.Current.OpenSerial(portName, baudRate, ReadBufferSize);

    public int Read(byte[] buffer, int offset, int count)
    {
        _bytesSeen -= count;
        return VirtualChip.Current.Read(buffer, offset, count);
    }

    public void Write(byte[] buffer, int offset, int count)
    {
        // The bytes leave even if the call times out.
        VirtualChip.Current.Write(buffer, offset, count);

        long now = (long)VirtualChip.Current.Microseconds;
        long backlog = SerialFifo.EmptyAt > now ? SerialFifo.EmptyAt - now : 0;
        backlog += MicrosecondsToSend(count);
        long fullFifo = MicrosecondsToSend(FifoBytes);
        if (backlog <= fullFifo)
        {
            SerialFifo.EmptyAt = now + backlog;
            return;
        }

        // The driver waits for the FIFO to drain before it writes the rest, and returns once the last byte is in.
        long blocked = backlog - fullFifo > fullFifo ? backlog - fullFifo : fullFifo;

        // The runtime learns of that at its next tick.
        long pastTick = (now + blocked) % TickMicroseconds;
        if (pastTick != 0)
            blocked += TickMicroseconds - pastTick;

        // The virtual chip's clock has not moved meanwhile.
        SerialFifo.EmptyAt = now + backlog - blocked;
        RuntimeCosts.BlockedMicroseconds += blocked;
        if (blocked > (long)WriteTimeout * MicrosecondsPerMillisecond)
            throw new TimeoutException();
    }

    private long MicrosecondsToSend(int bytes) => bytes * MicrobitsPerByte / baudRate;
}
