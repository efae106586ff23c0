namespace OnboardDecoder.Hal;

/// <summary>The concentrator's bridge to its radio, as docs/energy-interface.md specifies it.</summary>
public static class BridgeRegisters
{
    /// <summary>The status, followed by its complement.</summary>
    public const int Status = 0x7010;

    /// <summary>What the radio answered to the last access.</summary>
    public const int Reply = 0x7012;

    /// <summary>The radio's clock as measured: 32 or 36, or 0 while it is stopped.</summary>
    public const int Megahertz = 0x7013;

    /// <summary>The byte to write to the radio or, while it is trusted, the reply to expect.</summary>
    public const int Value = 0x7014;

    /// <summary>Writing the number of a radio's register here starts an access to it.</summary>
    public const int Access = 0x7015;

    /// <summary>Takes one of the four commands below.</summary>
    public const int Command = 0x7016;

    /// <summary>Command: make the slots blank, and end the watch.</summary>
    public const int Distrust = 0;

    /// <summary>Command: measure the slots, for as long as the last access keeps giving <see cref="Value"/>.</summary>
    public const int Trust = 1;

    /// <summary>Command: pulse the radio's reset pin.</summary>
    public const int ResetRadio = 2;

    /// <summary>Command: the same as <see cref="Trust"/>, and mark the break in the records.</summary>
    public const int TrustRetuned = 3;

    /// <summary>Status bit: an access or a reset is under way.</summary>
    public const int Busy = 1;

    /// <summary>Status bit: the last access or reset did not get through.</summary>
    public const int Failed = 2;

    /// <summary>Status bit: the slots are being measured.</summary>
    public const int Trusted = 4;

    /// <summary>Status bit: the trust ended because the radio's clock stopped.</summary>
    public const int ClockStopped = 8;

    /// <summary>Status bit: the trust ended because the radio gave another reply.</summary>
    public const int ReplyChanged = 16;
}
