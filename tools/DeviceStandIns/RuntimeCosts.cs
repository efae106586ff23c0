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

    internal static void Clear()
    {
        PostedEvents = 0;
        Collections = 0;
        BlockedMicroseconds = 0;
    }
}
