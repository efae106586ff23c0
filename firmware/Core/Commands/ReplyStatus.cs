namespace OnboardDecoder.Firmware;

/// <summary>What became of a telecommand. A refused one changes nothing.</summary>
public enum ReplyStatus
{
    /// <summary>Carried out.</summary>
    Done,

    /// <summary>The APID, version or opcode is not known.</summary>
    Unknown,

    /// <summary>The body has the wrong length.</summary>
    BadLength,

    /// <summary>An argument is out of range.</summary>
    OutOfRange,

    /// <summary>The settings do not fit the memory that was planned at start-up.</summary>
    NoMemory,

    /// <summary>The command makes no sense with the present source or settings.</summary>
    WrongState,
}
