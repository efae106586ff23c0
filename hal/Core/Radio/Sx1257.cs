namespace OnboardDecoder.Hal;

/// <summary>The accesses that make an SX1257 receive, in their order.</summary>
internal static class Sx1257
{
    internal const int WriteBit = 0x80;

    internal const int Mode = 0x00;
    internal const int Status = 0x11;
    internal const int ReceiveMode = 0x03;

    /// <summary>How many accesses set the radio up.</summary>
    internal const int Accesses = FirstReadBack + ReceiverSettings + 1;

    /// <summary>The accesses before this one start the clock. The others may depend on its frequency.</summary>
    internal const int FirstAccessWithClock = 3;

    private const int ReceiverSettings = 7;
    private const int FirstReadBack = FirstAccessWithClock + ReceiverSettings;

    private const int FrequencyHigh = 0x01;
    private const int FrequencyMiddle = 0x02;
    private const int FrequencyLow = 0x03;
    private const int Gain = 0x0C;
    private const int Bandwidth = 0x0D;
    private const int PllBandwidth = 0x0E;
    private const int ClockSelect = 0x10;

    private const int StandbyMode = 0x01;
    private const int ClockOut = 0x02;
    private const int ReceiverLocked = 0x02;
    private const int UndrivenBus = 0xFF;

    // The channel lies beside the tuning, as far off as the concentrator chooses. So the converter is set for more than
    // 400 kHz and the analogue filter for 750 kHz, which are their widest. The converter has a trim for each crystal.
    private const int WidestBandwidths = 7 << 5;
    private const int TrimFor32Megahertz = 6 << 2;
    private const int TrimFor36Megahertz = 5 << 2;

    // The narrowest loop, 75 kHz, as in Semtech's gateways.
    private const int NarrowestPll = 0;

    // The tuning step is the crystal's frequency divided by 2^19.
    private const long StepsInCrystalFrequency = 1 << 19;
    private const int HertzInMegahertz = 1_000_000;

    // The first amplifier has six settings, from 1 for its most gain. The second has sixteen, 2 dB apart.
    private const int FirstAmplifierShift = 5;
    private const int WeakestFirstAmplifier = 6;
    private const int StrongestSecondAmplifier = 15;

    // The second amplifier gives up this much before the first gives up any, which would add noise.
    private const int SecondAmplifierFirstDecibels = 10;

    /// <summary>
    /// The register of each access, with <see cref="WriteBit"/> unless it is being read back. The receiver's settings
    /// are read back only after the last is written, which also shows a write that went to the wrong register.
    /// </summary>
    internal static int AccessAt(int index) =>
        index switch
        {
            0 => WriteBit | Mode,
            1 => WriteBit | ClockSelect,
            2 => Mode,
            < FirstReadBack => WriteBit | ReceiverRegister(index - FirstAccessWithClock),
            < Accesses - 1 => ReceiverRegister(index - FirstReadBack),
            _ => ClockSelect,
        };

    /// <summary>What an access writes, or should read back.</summary>
    internal static int ValueAt(int index, int hertz, int gainDecibels, int crystalMegahertz) =>
        (AccessAt(index) & ~WriteBit) switch
        {
            ClockSelect => ClockOut,
            Gain => GainBits(gainDecibels),
            Bandwidth => WidestBandwidths | (crystalMegahertz == 32 ? TrimFor32Megahertz : TrimFor36Megahertz),
            PllBandwidth => NarrowestPll,
            FrequencyHigh => Steps(hertz, crystalMegahertz) >> 16,
            FrequencyMiddle => Steps(hertz, crystalMegahertz) >> 8 & 0xFF,
            FrequencyLow => Steps(hertz, crystalMegahertz) & 0xFF,
            _ => index < FirstAccessWithClock ? StandbyMode : ReceiveMode,
        };

    internal static bool IsLocked(int status) => (status & ReceiverLocked) != 0 && status != UndrivenBus;

    /// <summary>A new frequency counts only once its low byte is written.</summary>
    private static int ReceiverRegister(int setting) =>
        setting switch
        {
            0 => Gain,
            1 => Bandwidth,
            2 => PllBandwidth,
            3 => FrequencyHigh,
            4 => FrequencyMiddle,
            5 => FrequencyLow,
            _ => Mode,
        };

    /// <summary>The nearest whole number of tuning steps.</summary>
    private static int Steps(int hertz, int crystalMegahertz)
    {
        long crystalHertz = crystalMegahertz * HertzInMegahertz;
        long steps = (hertz * StepsInCrystalFrequency + crystalHertz / 2) / crystalHertz;
        return (int)steps;
    }

    /// <summary>The lowest bit stays clear, which selects an input of 50 ohms.</summary>
    private static int GainBits(int gainDecibels)
    {
        int cut = RadioDriver.MostGainDecibels - gainDecibels;
        int first = WeakestFirstAmplifier;
        while (first > 1 && FirstAmplifierCut(first) > cut - SecondAmplifierFirstDecibels)
            first--;

        int second = StrongestSecondAmplifier - (cut - FirstAmplifierCut(first)) / RadioDriver.GainStepDecibels;
        return first << FirstAmplifierShift | second << 1;
    }

    /// <summary>Settings 1 to 6 lie 0, 6, 12, 24, 36 and 48 dB below the most gain.</summary>
    private static int FirstAmplifierCut(int setting) => setting <= 3 ? 6 * (setting - 1) : 12 * (setting - 2);
}
