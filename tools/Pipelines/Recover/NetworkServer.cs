using System.Globalization;
using System.Net;
using System.Net.Sockets;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Pipelines;

/// <summary>A LoRaWAN network server's UDP port, and the identifier under which it knows this gateway.</summary>
internal sealed record NetworkServer(string Host, int Port, ulong GatewayId)
{
    private const int GatewayIdDigits = 16;

    public string Name => $"{Host}:{Port}";

    /// <summary>Reads the values of --forward and --gateway-id.</summary>
    public static NetworkServer Parse(string address, string gatewayId)
    {
        int colon = address.LastIndexOf(':');
        string host = address[..Math.Max(colon, 0)];
        string portText = address[(colon + 1)..];
        bool hasPort = ushort.TryParse(portText, NumberStyles.None, CultureInfo.InvariantCulture, out ushort port);

        // Without its brackets, the last group of an IPv6 address would pass for a port.
        bool isBareIPv6 = host.Contains(':') && !host.StartsWith('[');
        if (!hasPort || port == 0 || isBareIPv6 || Uri.CheckHostName(host) == UriHostNameType.Unknown)
        {
            throw new InputException(
                $"--forward takes HOST:PORT, such as localhost:1700 or [::1]:1700, not {InputException.Quote(address)}."
            );
        }

        return new NetworkServer(host, port, ParseGatewayId(gatewayId));
    }

    /// <summary>Looks the host up. IPv4 comes first, since many servers listen on that alone.</summary>
    public IPEndPoint Resolve()
    {
        try
        {
            IPAddress[] addresses = Dns.GetHostAddresses(Host);
            IPAddress? version4 = Array.Find(addresses, address => address.AddressFamily == AddressFamily.InterNetwork);
            IPAddress chosen = version4
                ?? addresses.FirstOrDefault()
                ?? throw new SocketException((int)SocketError.NoData);
            return new IPEndPoint(chosen, Port);
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            throw new InputException($"--forward found no address to send to for {Host}: {error.Message}");
        }
    }

    /// <summary>Servers' consoles show an EUI whole, or with a separator between its bytes.</summary>
    private static ulong ParseGatewayId(string text)
    {
        string digits = string.Concat(text.Where(character => character is not (':' or '-' or ' ')));
        if (digits.Length != GatewayIdDigits || !digits.All(char.IsAsciiHexDigit))
        {
            throw new InputException(
                $"--gateway-id takes an EUI of {GatewayIdDigits} hexadecimal digits, such as 0102030405060708, "
                    + $"not {InputException.Quote(text)}."
            );
        }

        return ulong.Parse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);
    }
}
