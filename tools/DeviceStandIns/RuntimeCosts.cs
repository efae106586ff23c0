namespace OnboardDecoder.DeviceStandIns;

/// <summary>What the real runtime would have spent on the calls made since the virtual chip was put in place.</summary>
public static class RuntimeCosts
{
    /// <summary>Managed events, each of which allocates.</summary>
    public static int PostedEvents { get; internal set; }

    /// <summary>Full garbage collections.</summary>
    public static int Collections { get; internal set; }

    /// <summary>The time spent waiting in writes to the UART.</summary>
    public static long BlockedMicroseconds { get; internal set; }

    /// <summary>The time spent in light sleep.</summary>
    public static long SleptMicroseconds { get; internal set; }

    /// <summary>Requests to restart the chip.</summary>
    public static int Reboots { get; internal set; }

    /// <summary>Sleeps and reboots that began while the UART still had bytes to send.</summary>
    public static int SendsCutShort { get; internal set; }

    internal static long WakeTimerMicroseconds { get; set; }

    internal static void Clear()
    {
        SleptMicroseconds = 0;
        Reboots = 0;
        SendsCutShort = 0;
        WakeTimerMicroseconds = 0;
        SerialFifo.EmptyAt = 0;
        PostedEvents = 0;
        Collections = 0;
        BlockedMicroseconds = 0;
    }
}
