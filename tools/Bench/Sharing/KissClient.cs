using System.Net.Sockets;

namespace OnboardDecoder.Bench;

/// <summary>One connection to a <see cref="KissServer"/>. Sending to it never waits.</summary>
internal sealed class KissClient : IDisposable
{
    /// <summary>Over five seconds of a full link at the presets' rate.</summary>
    public const int MostBytesBehind = 1 << 18;

    // Left alone, the system would buffer megabytes, and hide a slow client for many minutes.
    private const int SystemBufferBytes = 1 << 16;

    private readonly Socket _socket;
    private readonly object _gate = new();
    private readonly List<byte> _unsent = [];
    private volatile bool _isClosed;
    private volatile bool _hasCommanded;

    public KissClient(Socket socket)
    {
        _socket = socket;
        Name = $"{socket.RemoteEndPoint}";
        socket.NoDelay = true;
        socket.SendBufferSize = SystemBufferBytes;
        new Thread(SendUntilClosed) { IsBackground = true }.Start();
    }

    public string Name { get; }

    public bool IsClosed => _isClosed;

    public bool HasCommanded
    {
        get => _hasCommanded;
        set => _hasCommanded = value;
    }

    /// <summary>Returns false if the client is too far behind to take more.</summary>
    public bool TrySend(byte[] frame)
    {
        lock (_gate)
        {
            if (_unsent.Count + frame.Length > MostBytesBehind)
                return false;

            _unsent.AddRange(frame);
            Monitor.Pulse(_gate);
            return true;
        }
    }

    /// <summary>Waits for bytes. Returns 0 once the client has no more to say, though it may still listen.</summary>
    public int Receive(byte[] buffer)
    {
        try
        {
            return _socket.Receive(buffer);
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            Dispose();
            return 0;
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _isClosed = true;
            Monitor.Pulse(_gate);
        }

        _socket.Dispose();
    }

    private void SendUntilClosed()
    {
        try
        {
            while (AwaitUnsent() is byte[] bytes)
                _socket.Send(bytes);
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            Dispose();
        }
    }

    private byte[]? AwaitUnsent()
    {
        lock (_gate)
        {
            while (_unsent.Count == 0 && !_isClosed)
                Monitor.Wait(_gate);

            byte[] bytes = [.. _unsent];
            _unsent.Clear();
            return _isClosed ? null : bytes;
        }
    }
}
