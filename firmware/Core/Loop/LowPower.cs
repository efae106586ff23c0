using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>The limits of the low-power mode, which a host must know to wake a board.</summary>
public static class LowPower
{
    /// <summary>The longest sleep, in slots. It leaves half of the concentrator's FIFO for dear slots.</summary>
    public const int MostSlots = EnergyRegisters.FifoDepth / 2;

    /// <summary>After each sleep, the board listens for the host for at least this long.</summary>
    public const int ListenMicroseconds = 20_000;

    /// <summary>Any byte from the host keeps the board awake for this long.</summary>
    public const int HostMicroseconds = 5_000_000;
}
