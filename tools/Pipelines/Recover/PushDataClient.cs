using System.Buffers.Binary;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace OnboardDecoder.Pipelines;

/// <summary>
/// The upstream half of Semtech's UDP protocol: sends PUSH_DATA and counts each PUSH_ACK. The protocol sends nothing
/// twice, so a send never has to wait for the server.
/// </summary>
internal sealed class PushDataClient : IDisposable
{
    private const byte ProtocolVersion = 2;
    private const byte PushData = 0;
    private const byte PushAck = 1;

    // Both kinds of datagram begin with the version, a token and the kind. An acknowledgement ends there.
    private const int TokenAt = 1;
    private const int KindAt = 3;
    private const int GatewayIdAt = 4;
    private const int JsonAt = 12;
    private const int AckBytes = 4;

    // A server that never stops talking must not hold up the sender either.
    private const int MostRepliesAtOnce = 4096;

    private readonly Socket _socket;
    private readonly IPEndPoint _address;
    private readonly ulong _gatewayId;

    // A token has 16 bits, which bounds this set however long the server stays silent.
    private readonly HashSet<ushort> _awaitedTokens = [];
    private ushort _nextToken = (ushort)Random.Shared.Next();
    private bool _isConnected;

    public PushDataClient(NetworkServer server)
    {
        _address = server.Resolve();
        _gatewayId = server.GatewayId;
        _socket = new Socket(_address.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
    }

    /// <summary>The messages that were to be sent, whether or not the network took them.</summary>
    public long Pushed { get; private set; }

    public long Acknowledged { get; private set; }

    /// <summary>What the network last gave as its reason for not delivering a message, if anything.</summary>
    public string? LastError { get; private set; }

    public void Push(string json)
    {
        // This also clears a refusal of the datagram before, which would otherwise fail this one.
        ReadReplies();

        ushort token = _nextToken++;
        Pushed++;
        try
        {
            Connect();
            _socket.Send(Datagram(token, json));
            _awaitedTokens.Add(token);
        }
        catch (SocketException error)
        {
            LastError = error.Message;
        }
    }

    /// <summary>Waits until every message is acknowledged, or for so long at most.</summary>
    public void AwaitAcknowledgements(TimeSpan patience)
    {
        var clock = Stopwatch.StartNew();
        while (_awaitedTokens.Count > 0)
        {
            TimeSpan left = patience - clock.Elapsed;
            if (left <= TimeSpan.Zero)
                return;

            _socket.Poll(left, SelectMode.SelectRead);
            ReadReplies();
        }
    }

    public void Dispose() => _socket.Dispose();

    /// <summary>
    /// A connected socket hears only the server, and learns of refusals. Connecting sends nothing, but it fails while
    /// there is no route, so each message tries it anew.
    /// </summary>
    private void Connect()
    {
        if (_isConnected)
            return;

        _socket.Connect(_address);
        _socket.Blocking = false;
        _isConnected = true;
    }

    private byte[] Datagram(ushort token, string json)
    {
        byte[] datagram = [.. new byte[JsonAt], .. Encoding.UTF8.GetBytes(json)];
        datagram[0] = ProtocolVersion;
        BinaryPrimitives.WriteUInt16BigEndian(datagram.AsSpan(TokenAt), token);
        datagram[KindAt] = PushData;
        BinaryPrimitives.WriteUInt64BigEndian(datagram.AsSpan(GatewayIdAt), _gatewayId);
        return datagram;
    }

    private void ReadReplies()
    {
        if (!_isConnected)
            return;

        Span<byte> reply = stackalloc byte[AckBytes];
        for (int replies = 0; replies < MostRepliesAtOnce; replies++)
        {
            int length = _socket.Receive(reply, SocketFlags.None, out SocketError outcome);
            if (outcome == SocketError.WouldBlock)
                return;

            if (outcome == SocketError.Success)
                CountIfAwaited(reply[..length]);
            else
                LastError = new SocketException((int)outcome).Message;
        }
    }

    private void CountIfAwaited(ReadOnlySpan<byte> reply)
    {
        bool isAck = reply.Length == AckBytes && reply[0] == ProtocolVersion && reply[KindAt] == PushAck;
        if (isAck && _awaitedTokens.Remove(BinaryPrimitives.ReadUInt16BigEndian(reply[TokenAt..])))
            Acknowledged++;
    }
}
