using OnboardDecoder.Hal;

namespace OnboardDecoder.VirtualBoard;

/// <summary>A UART whose other end is the caller.</summary>
public sealed class VirtualLink : ISerialLink
{
    private readonly Queue<byte> _toBoard = new();
    private byte[] _fromBoard = new byte[4096];
    private int _fromBoardCount;

    public int ReceiveBufferBytes => 4096;

    /// <summary>The most bytes that one write takes: a modelled baud rate, or 0 for a stall.</summary>
    public int BytesPerWrite { get; set; } = int.MaxValue;

    public long Writes { get; private set; }

    /// <summary>Bytes that the board has not read yet.</summary>
    public int Unread => _toBoard.Count;

    public int Read(byte[] buffer)
    {
        int count = Math.Min(buffer.Length, _toBoard.Count);
        for (int index = 0; index < count; index++)
            buffer[index] = _toBoard.Dequeue();
        return count;
    }

    public int Write(byte[] buffer, int count)
    {
        Writes++;
        count = Math.Min(count, BytesPerWrite);
        if (_fromBoardCount + count > _fromBoard.Length)
            Array.Resize(ref _fromBoard, 2 * (_fromBoardCount + count));
        Array.Copy(buffer, 0, _fromBoard, _fromBoardCount, count);
        _fromBoardCount += count;
        return count;
    }

    /// <summary>Sends bytes to the board. Those past its receive buffer are lost, as on a UART.</summary>
    public void Send(ReadOnlySpan<byte> bytes)
    {
        int room = ReceiveBufferBytes - _toBoard.Count;
        foreach (byte value in bytes[..Math.Min(bytes.Length, room)])
            _toBoard.Enqueue(value);
    }

    /// <summary>Hands over what the board has written since the last call, and says whether there was any.</summary>
    public bool Drain(Action<byte[], int> receive)
    {
        int count = _fromBoardCount;
        _fromBoardCount = 0;
        if (count > 0)
            receive(_fromBoard, count);
        return count > 0;
    }
}
