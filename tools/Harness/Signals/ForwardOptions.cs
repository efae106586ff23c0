using System.CommandLine;
using OnboardDecoder.Pipelines;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Harness;

/// <summary>The network server that payloads are sent to.</summary>
internal sealed class ForwardOptions(Verb verb)
{
    private readonly Option<string?> _address = verb.Text(
        "--forward",
        "HOST:PORT",
        "Also send each payload to this LoRaWAN network server, in Semtech's UDP protocol. Its usual port is 1700."
    );

    private readonly Option<string?> _gatewayId = verb.Text(
        "--gateway-id",
        "EUI",
        "The 16 hexadecimal digits under which that server knows this gateway."
    );

    /// <summary>Returns null if nothing is to be forwarded.</summary>
    public NetworkServer? Read(ParseResult parsed)
    {
        if (parsed.GetValue(_address) is not string address)
        {
            Verb.Refuse(parsed, "is for --forward.", _gatewayId);
            return null;
        }

        string gatewayId = parsed.GetValue(_gatewayId)
            ?? throw new InputException("--forward needs --gateway-id, the EUI under which the server knows you.");
        return NetworkServer.Parse(address, gatewayId);
    }
}
