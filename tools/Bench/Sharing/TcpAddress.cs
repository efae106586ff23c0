using System.Globalization;
using System.Net;
using System.Net.Sockets;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>Where a shared link is offered.</summary>
internal sealed record TcpAddress(string Host, int Port)
{
    public const string Scheme = "tcp://";

    private static readonly TimeSpan TimeToConnect = TimeSpan.FromSeconds(5);

    public static bool IsNamedBy(string port) => port.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase);

    /// <summary>Reads HOST:PORT, with or without the scheme. Without a host, it is this machine's loopback.</summary>
    public static TcpAddress Parse(string text)
    {
        string address = IsNamedBy(text) ? text[Scheme.Length..].TrimEnd('/') : text;
        int colon = address.LastIndexOf(':');
        string host = colon <= 0 ? IPAddress.Loopback.ToString() : address[..colon].Trim('[', ']');
        bool hasPort = ushort.TryParse(address[(colon + 1)..], CultureInfo.InvariantCulture, out ushort port);
        if (!hasPort || Uri.CheckHostName(host) == UriHostNameType.Unknown)
            throw new InputException(text, "this is no address. Give HOST:PORT, with a port up to 65535.");
        return new TcpAddress(host, port);
    }

    public NetworkStream Connect()
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            using var patience = new CancellationTokenSource(TimeToConnect);
            socket.ConnectAsync(Host, Port, patience.Token).AsTask().GetAwaiter().GetResult();
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch (Exception error) when (error is SocketException or OperationCanceledException or ArgumentException)
        {
            socket.Dispose();
            string cause = error is OperationCanceledException ? "No answer came" : error.Message.TrimEnd('.');
            throw new InputException(
                $"{Scheme}{Host}:{Port}",
                $"the port cannot be opened. {cause}. Is obdec monitor --serve running there?"
            );
        }
    }

    public TcpListener Listen()
    {
        TcpListener? listener = null;
        try
        {
            listener = new TcpListener(Resolve(), Port);
            listener.Start();
            return listener;
        }
        catch (SocketException error)
        {
            listener?.Dispose();
            throw new InputException($"{Host}:{Port}", $"the link cannot be served there. {error.Message}.");
        }
    }

    /// <summary>Of a name's addresses, IPv4 comes first, since some ground software knows no other.</summary>
    private IPAddress Resolve() =>
        IPAddress.TryParse(Host, out IPAddress? address)
            ? address
            : Dns.GetHostAddresses(Host).OrderBy(each => each.AddressFamily != AddressFamily.InterNetwork).First();
}
