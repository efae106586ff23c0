namespace OnboardDecoder.Firmware;

/// <summary>The kinds of packet, by CCSDS application process identifier.</summary>
public enum Apid
{
    /// <summary>The frames that Algorithm 1 found in one slot.</summary>
    Matches = 0x100,

    /// <summary>Counters and timing.</summary>
    Housekeeping = 0x101,

    /// <summary>The answer to a telecommand.</summary>
    Reply = 0x102,

    /// <summary>Frames that a method has judged, with what it knows of each.</summary>
    Frames = 0x103,

    /// <summary>The settings in force.</summary>
    Settings = 0x104,

    /// <summary>One slot's flags, as the concentrator gave them.</summary>
    Flags = 0x105,

    /// <summary>Why the firmware cannot go on.</summary>
    Failure = 0x106,
}
