namespace OnboardDecoder.DeviceStandIns;

/// <summary>The UART's transmit FIFO, which the port fills, and which a sleep or a reboot stops.</summary>
internal static class SerialFifo
{
    /// <summary>The clock's reading at which the last byte will have left.</summary>
    internal static long EmptyAt { get; set; }

    internal static bool IsSending => EmptyAt > (long)VirtualChip.Current.Microseconds;
}
