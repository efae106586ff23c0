using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Bench;

/// <summary>Offers a board's link as KISS over TCP. Only whole frames pass, in either direction.</summary>
internal sealed class KissServer : IDisposable
{
    public const int MostClients = 64;

    /// <summary>Set in the command count of a reply to somebody else. A real count has only 14 bits.</summary>
    public const int SomebodyElses = 0x8000;

    private const int ChunkBytes = 4096;
    private const int MostUnreadNews = 1000;

    private readonly ILine _line;
    private readonly TcpListener _listener;
    private readonly List<KissClient> _clients = [];
    private readonly Lock _writing = new();
    private readonly CommandTurns _turns = new();
    private readonly KissSplitter _fromBoard = new();
    private readonly KissPackets _telemetry = new();
    private readonly ConcurrentQueue<string> _news = [];
    private volatile bool _isClosed;

    public KissServer(ILine line, TcpAddress address)
    {
        _line = line;
        _listener = address.Listen();
        Address = (IPEndPoint)_listener.LocalEndpoint;
        string reach = IPAddress.IsLoopback(Address.Address)
            ? "Any program on this machine can command the board through it."
            : "This is not loopback: anyone who can reach it can command the board, with no password.";
        Tell($"Serving the link at {TcpAddress.Scheme}{Address}. {reach}");
        new Thread(AcceptClients) { IsBackground = true }.Start();
    }

    public IPEndPoint Address { get; }

    /// <summary>Passes on bytes from the board. It never waits for a client.</summary>
    public void Publish(ReadOnlySpan<byte> chunk)
    {
        foreach (byte[] frame in _fromBoard.Split(chunk))
            PublishFrame(frame);
    }

    /// <summary>Writes what has happened since the last call. The server's threads never wait for a terminal.</summary>
    public void WriteNews(TextWriter messages)
    {
        while (_news.TryDequeue(out string? news))
            messages.WriteLine(news);
    }

    public void Dispose()
    {
        lock (_writing)
            _isClosed = true;
        _listener.Dispose();
        lock (_clients)
            _clients.ForEach(client => client.Dispose());
    }

    private void PublishFrame(byte[] frame)
    {
        object? asker = null;
        byte[] forOtherCommanders = frame;
        if (_telemetry.Unwrap(frame) is ushort[] packet && TelemetryDecoder.Decode(packet) is Reply reply)
        {
            // To withhold the reply would leave a gap in the packets' counts, which looks like a loss.
            asker = _turns.NoteReply(reply);
            packet[Packets.Body] |= SomebodyElses;
            forOtherCommanders = _telemetry.Wrap(packet);
        }

        lock (_clients)
        {
            _clients.RemoveAll(client => client.IsClosed);
            foreach (KissClient client in _clients)
            {
                bool mayMistakeIt = client.HasCommanded && client != asker;
                if (client.TrySend(mayMistakeIt ? forOtherCommanders : frame))
                    continue;

                Tell($"The client at {client.Name} was dropped, because it does not keep up with the link.");
                client.Dispose();
            }
        }
    }

    private void AcceptClients()
    {
        while (!_isClosed)
        {
            try
            {
                Admit(new KissClient(_listener.AcceptSocket()));
            }
            catch (Exception error) when (error is SocketException or InvalidOperationException)
            {
                // Either the server has closed, or a client has left before it was admitted.
                Thread.Sleep(1);
            }
        }
    }

    private void Admit(KissClient client)
    {
        lock (_clients)
        {
            if (_isClosed || _clients.Count >= MostClients)
            {
                Tell($"The client at {client.Name} was refused, because {MostClients} are connected.");
                client.Dispose();
                return;
            }

            _clients.Add(client);
        }

        Tell($"A client has connected from {client.Name}.");
        new Thread(() => RelayCommands(client)) { IsBackground = true }.Start();
    }

    private void RelayCommands(KissClient client)
    {
        var splitter = new KissSplitter();
        var commands = new KissPackets();
        byte[] buffer = new byte[ChunkBytes];
        for (int count = client.Receive(buffer); count > 0; count = client.Receive(buffer))
        {
            List<byte[]> frames = splitter.Split(buffer.AsSpan(0, count));

            // A sleeping board is woken by empty frames.
            if (frames.Count == 0 && buffer[count - 1] == Packets.FrameEnd)
                WriteToBoard([Packets.FrameEnd]);

            // Anything but a sound packet, such as the settings of a radio modem, would only count as the link's fault.
            foreach (byte[] frame in frames)
            {
                if (commands.Unwrap(frame) is not ushort[] packet)
                    continue;

                client.HasCommanded = true;
                _turns.AwaitTurn(client, (Opcode)(byte)packet[Packets.Subject], SequenceTracker.CountOf(packet));
                WriteToBoard(frame);
            }
        }
    }

    private void WriteToBoard(byte[] bytes)
    {
        try
        {
            lock (_writing)
            {
                if (!_isClosed)
                    _line.Write(bytes);
            }
        }
        catch (BoardException error)
        {
            Tell(error.Message);
        }
    }

    private void Tell(string news)
    {
        if (_news.Count < MostUnreadNews)
            _news.Enqueue(news);
    }
}
