using OnboardDecoder.Firmware;

namespace OnboardDecoder.Signals;

/// <summary>The names of the code rates, and how they go with LoRaWAN's data rates.</summary>
internal static class CodeRates
{
    /// <summary>From the most robust to the fastest.</summary>
    public static readonly IReadOnlyList<CodeRate> All =
    [
        CodeRate.OneThird,
        CodeRate.OneHalf,
        CodeRate.TwoThirds,
        CodeRate.FiveSixths,
    ];

    public static CodeRate Of(DataRate rate) => rate.IsFast() ? CodeRate.TwoThirds : CodeRate.OneThird;

    public static string Name(this CodeRate codeRate) =>
        codeRate switch
        {
            CodeRate.OneThird => "1/3",
            CodeRate.OneHalf => "1/2",
            CodeRate.TwoThirds => "2/3",
            _ => "5/6",
        };

    public static bool IsLoRaWan(this CodeRate codeRate) => codeRate is CodeRate.OneThird or CodeRate.TwoThirds;

    /// <summary>The data rate that has this code rate in a channel, or null if LoRaWAN defines none.</summary>
    /// <param name="channel">Either of the channel's rates.</param>
    public static DataRate? DataRateIn(this CodeRate codeRate, DataRate channel)
    {
        // A fast rate's number follows that of its slow partner.
        DataRate slow = channel.IsFast() ? channel - 1 : channel;
        DataRate rate = codeRate == CodeRate.OneThird ? slow : slow.FastPartner();
        return Of(rate) == codeRate ? rate : null;
    }
}
