using OnboardDecoder.Firmware;

namespace OnboardDecoder.Signals;

/// <summary>A whole frame's bits on the air.</summary>
public static class FrameEncoder
{
    /// <summary>The headers and then the fragments, each after its guard bits.</summary>
    public static bool[] Encode(DataRate rate, int sequence, byte[] payload) =>
        [.. Hops(rate, sequence, CodeRates.Of(rate), rate.Headers(), payload).SelectMany(hop => hop.Bits)];

    /// <summary>The same bits hop by hop, for any code rate and any number of headers.</summary>
    /// <param name="channel">Either of the channel's rates.</param>
    internal static List<SentHop> Hops(
        DataRate channel,
        int sequence,
        CodeRate codeRate,
        int headers,
        byte[] payload
    ) => Hops(Layout.Of(channel), SyncWords.LoRaWan, sequence, codeRate, headers, payload);

    /// <summary>The same for any layout and sync word.</summary>
    internal static List<SentHop> Hops(
        Layout layout,
        uint syncWord,
        int sequence,
        CodeRate codeRate,
        int headers,
        byte[] payload
    )
    {
        bool[] guard = new bool[PayloadCode.GuardBits];
        var header = new Header(sequence, codeRate, payload.Length);
        List<SentHop> hops = [];
        for (int hop = -headers; hop < 0; hop++)
        {
            bool[] replica = HeaderCode.Encode(layout, syncWord, header, Hop.HeadersAfter(hop));
            hops.Add(new SentHop(hop, [.. guard, .. replica]));
        }

        int fragment = 0;
        foreach (bool[] coded in PayloadCode.Encode(codeRate, payload).Chunk(PayloadCode.CodedBitsInAFragment))
        {
            hops.Add(new SentHop(fragment, [.. guard, .. coded]));
            fragment++;
        }

        return hops;
    }
}
