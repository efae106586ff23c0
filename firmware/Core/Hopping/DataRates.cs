namespace OnboardDecoder.Firmware;

/// <summary>The regional parameters of each real <see cref="DataRate"/>.</summary>
public static class DataRates
{
    /// <summary>A slot, which is one fragment long.</summary>
    public const int SlotMicroseconds = 102_400;

    /// <summary>The longest frame of any data rate.</summary>
    public const int LongestFrame = 36;

    // The hop positions in a grid, for each width of channel.
    internal const int PositionsIn137Kilohertz = 35;
    internal const int PositionsIn336Kilohertz = 86;
    internal const int PositionsIn1523Kilohertz = 60;

    /// <summary>The grids of a European channel, whose hop positions are 3.9 kHz apart.</summary>
    internal const int EuropeanGrids = 8;

    // In America and Australia, the hop positions are 25.4 kHz apart.
    private const int AmericanGrids = 52;

    /// <summary>Whether LoRaWAN defines this rate.</summary>
    public static bool IsReal(this DataRate rate) => rate >= DataRate.DR5 && rate <= DataRate.DR11;

    /// <summary>Grids in a channel, which is also the columns from one hop position to the next.</summary>
    public static int Grids(this DataRate rate) => rate <= DataRate.DR7 ? AmericanGrids : EuropeanGrids;

    /// <summary>Hop positions in a grid.</summary>
    public static int Positions(this DataRate rate)
    {
        if (rate <= DataRate.DR7)
            return PositionsIn1523Kilohertz;
        return rate <= DataRate.DR9 ? PositionsIn137Kilohertz : PositionsIn336Kilohertz;
    }

    /// <summary>Columns in a channel, without guard.</summary>
    public static int Columns(this DataRate rate) => rate.Grids() * rate.Positions();

    /// <summary>Hop sequences.</summary>
    public static int Sequences(this DataRate rate) => rate <= DataRate.DR9 ? 384 : 512;

    /// <summary>Whether the rate has 2 headers and code rate 2/3, rather than 3 headers and 1/3.</summary>
    public static bool IsFast(this DataRate rate) =>
        rate == DataRate.DR6 || rate == DataRate.DR9 || rate == DataRate.DR11;

    /// <summary>
    /// The fast rate that shares a slow one's channel and hop sequences. A rate that has none gives itself.
    /// </summary>
    public static DataRate FastPartner(this DataRate rate)
    {
        bool hasPartner = rate == DataRate.DR5 || rate == DataRate.DR8 || rate == DataRate.DR10;
        return hasPartner ? rate + 1 : rate;
    }

    /// <summary>Header replicas before the payload.</summary>
    public static int Headers(this DataRate rate) => rate.IsFast() ? 2 : 3;

    /// <summary>Fragments of the shortest LoRaWAN frame.</summary>
    public static int MinFragments(this DataRate rate) => rate.IsFast() ? 4 : 8;

    /// <summary>Fragments of the longest LoRaWAN frame.</summary>
    public static int MaxFragments(this DataRate rate) => rate == DataRate.DR6 ? LongestFrame : 33;
}
