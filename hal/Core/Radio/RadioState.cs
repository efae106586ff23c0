namespace OnboardDecoder.Hal;

/// <summary>How the radio is doing. A state that names a fault stands while the firmware keeps trying.</summary>
public enum RadioState
{
    /// <summary>No concentrator with a bridge to a radio has been seen.</summary>
    None,

    /// <summary>The radio is being set up.</summary>
    Starting,

    /// <summary>The radio is tuned and locked.</summary>
    Receiving,

    /// <summary>Nothing answers behind the bridge.</summary>
    Absent,

    /// <summary>The radio's registers do not hold what is written to them.</summary>
    Unresponsive,

    /// <summary>The radio gives no clock of 32 or 36 MHz.</summary>
    NoClock,

    /// <summary>The radio's synthesiser does not lock.</summary>
    NoLock,

    /// <summary>The concentrator has stopped answering, so nothing is known of the radio.</summary>
    Unreachable,
}
