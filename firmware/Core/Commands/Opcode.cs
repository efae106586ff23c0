namespace OnboardDecoder.Firmware;

/// <summary>The telecommands. docs/link.md gives their arguments and replies.</summary>
public enum Opcode
{
    /// <summary>No telecommand. A reply carries it when the packet was not one.</summary>
    None,

    /// <summary>Asks for the version and the link's capacity.</summary>
    Ping,

    /// <summary>Sets the data rate and the decoder's options.</summary>
    Configure,

    /// <summary>Chooses the <see cref="FlagSource"/>.</summary>
    SelectSource,

    /// <summary>Asks for a housekeeping packet.</summary>
    ReadCounters,

    /// <summary>Sets the counters to zero.</summary>
    ResetCounters,

    /// <summary>Runs the SPI read-back test.</summary>
    TestSpi,

    /// <summary>Times the decoder on traffic that the board makes up.</summary>
    Benchmark,

    /// <summary>Supplies one slot's flags.</summary>
    InjectSlot,

    /// <summary>Names a frame whose header the gateway decoded.</summary>
    KnownFrame,

    /// <summary>Pins real air's <see cref="Effort"/>, or leaves it to the firmware again.</summary>
    SetEffort,

    /// <summary>Asks for a packet with the present settings.</summary>
    ReadSettings,

    /// <summary>Supplies one slot's flags to any channel.</summary>
    InjectChannelSlot,

    /// <summary>Asks again for the answer to the last command, without carrying that out again.</summary>
    Resend,

    /// <summary>Starts or stops sending the flags that the concentrator gives.</summary>
    SetRecording,

    /// <summary>Sets the frequency and the gain of the concentrator's radio.</summary>
    Tune,

    /// <summary>Asks for eight of the concentrator's registers.</summary>
    ReadRegisters,

    /// <summary>Restarts the board, once the reply has left.</summary>
    Reboot,

    /// <summary>Sets the longest sleep of the low-power mode, or turns the mode off.</summary>
    SetSleep,
}
