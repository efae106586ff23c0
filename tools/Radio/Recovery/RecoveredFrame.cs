using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>A frame whose payload has passed its checks.</summary>
public sealed record RecoveredFrame(Alignment Place, byte[] Payload, int Fragments, double Margin, double SnrDb)
{
    /// <summary>The data rate that has the frame's code rate, or null if LoRaWAN defines none.</summary>
    public DataRate? Rate { get; init; }

    /// <summary>The code rate at which the payload decoded. Recovery always sets it.</summary>
    public CodeRate? CodeRate { get; init; }

    /// <summary>Whether one of the frame's headers was decoded too.</summary>
    public bool HasHeader { get; init; }

    /// <summary>From the recording's start to the first fragment.</summary>
    public double Seconds => Place.Start / Units.BitsPerSecond;

    /// <summary>The sync word of its headers, if one of them was decoded.</summary>
    internal uint? SyncWord { get; init; }

    /// <summary>The report that led to it, unless it was found by a search.</summary>
    internal Report? Report { get; init; }

    /// <summary>The signal's power, on the scale of the recording.</summary>
    internal double Power { get; init; }

    /// <summary>Whether its hops are timed as a real transmitter's are, and not as an ideal one's.</summary>
    internal bool HasRealEdges { get; init; }

    /// <summary>From the recording's start to the end of the last fragment.</summary>
    /// <param name="rate">Gives the code rate of a frame that does not name its own.</param>
    public double EndSeconds(DataRate rate) =>
        Seconds + PayloadCode.AirBits(CodeRate ?? CodeRates.Of(rate), Payload.Length) / Units.BitsPerSecond;

    /// <summary>A frame that has just been decoded, and whose power is not yet measured.</summary>
    internal static RecoveredFrame Of(Alignment place, DecodedPayload payload, CodeRate codeRate, Layout layout)
    {
        int fragments = PayloadCode.Fragments(codeRate, payload.Bytes.Length);
        return new RecoveredFrame(place with { Layout = layout }, payload.Bytes, fragments, payload.Margin, SnrDb: 0)
        {
            Rate = layout.DataRateOf(codeRate),
            CodeRate = codeRate,
        };
    }

    /// <summary>
    /// The frame's bits. Nothing says how many headers it had, so all that it could have are included.
    /// </summary>
    /// <param name="channel">Gives the layout of a frame that does not name its own.</param>
    internal List<SentHop> Hops(DataRate channel)
    {
        List<SentHop> hops = FrameEncoder.Hops(
            Place.Layout ?? Layout.Of(channel),
            SyncWord ?? SyncWords.LoRaWan,
            Place.Sequence,
            CodeRate!.Value,
            FrameLimits.MostHeaders,
            Payload
        );
        return HasRealEdges ? SentHop.WithRealEdges(hops) : hops;
    }
}
