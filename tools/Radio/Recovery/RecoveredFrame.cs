using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>A frame whose payload has passed its checks.</summary>
public sealed record RecoveredFrame(Alignment Place, byte[] Payload, int Fragments, double Margin, double SnrDb)
{
    /// <summary>The rate at which the payload decoded. Recovery always sets it.</summary>
    public DataRate? Rate { get; init; }

    /// <summary>From the recording's start to the first fragment.</summary>
    public double Seconds => Place.Start / Units.BitsPerSecond;

    /// <summary>From the recording's start to the end of the last fragment.</summary>
    public double EndSeconds(DataRate rate) =>
        Seconds + PayloadCode.AirBits(rate, Payload.Length) / Units.BitsPerSecond;
}
