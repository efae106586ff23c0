namespace OnboardDecoder.Hal;

/// <summary>The ways to stop the chip: for a while, or to start it afresh.</summary>
public interface IPower
{
    /// <summary>
    /// Whether bytes that the link has taken may still be in the UART. A sleep would hold them up, and a reboot would
    /// lose them.
    /// </summary>
    bool IsSending { get; }

    /// <summary>
    /// Stops the chip for so long. The clock counts that time, and whatever the host sends in it is lost.
    /// </summary>
    void Sleep(int microseconds);

    /// <summary>Restarts the chip. Only a model of a board returns from this.</summary>
    void Reboot();
}
