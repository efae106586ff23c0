using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>What a radio can send, which is more than LoRaWAN uses.</summary>
internal static class FrameLimits
{
    public const int MostHeaders = 4;
    public const int MostFragments = 39;

    /// <summary>No frame's headers begin more than so many slots before its first fragment.</summary>
    public const int HeaderSlots = 10;

    // The same for up to three headers, as LoRaWAN has. It is a slot more than they need, but seeds rest on it.
    private const int LoRaWanHeaderSlots = 8;

    // A radio holds the whole frame in a buffer of 255 bytes.
    private const int MostBits = 255 * 8;

    // For each code rate and number of headers. Simulation and the header decoder both ask very often.
    private static readonly int[][] LongestPayloads =
    [
        .. Enum.GetValues<CodeRate>()
            .Select(codeRate =>
                Enumerable.Range(1, MostHeaders).Select(headers => FindMostBytes(codeRate, headers)).ToArray()
            ),
    ];

    /// <summary>The longest payload of all, which has one header and the code rate 5/6.</summary>
    public static int LongestPayload => MostBytes(CodeRate.FiveSixths, headers: 1);

    /// <summary>The most slots by which so many headers and their lead-in precede the first fragment.</summary>
    public static int SlotsBeforePayload(int headers) => headers < MostHeaders ? LoRaWanHeaderSlots : HeaderSlots;

    public static int MostBytes(CodeRate codeRate, int headers) => LongestPayloads[(int)codeRate][headers - 1];

    private static int FindMostBytes(CodeRate codeRate, int headers)
    {
        int bitsAfterHeaders = MostBits - headers * Units.HeaderBits;
        int bytes = 1;
        while (PayloadCode.AirBits(codeRate, bytes + 1) <= bitsAfterHeaders)
            bytes++;
        return bytes;
    }
}
