namespace OnboardDecoder.Hal;

/// <summary>The energy interface's byte-wide registers, as docs/energy-interface.md specifies them.</summary>
public static class EnergyRegisters
{
    /// <summary>The SX1302's own version register.</summary>
    public const int ChipVersion = 0x5606;

    /// <summary>What <see cref="ChipVersion"/> holds.</summary>
    public const int ExpectedChipVersion = 0x10;

    /// <summary>Two bytes that show the energy interface is there.</summary>
    public const int Identity = 0x7000;

    /// <summary>"EF", low byte first.</summary>
    public const int ExpectedIdentity = 0x4645;

    /// <summary>The interface's version, followed by its number of channels.</summary>
    public const int Version = 0x7002;

    /// <summary>The version that this driver speaks.</summary>
    public const int ExpectedVersion = 1;

    /// <summary>A free byte for bus tests, followed by its complement.</summary>
    public const int Scratch = 0x7004;

    /// <summary>Which optional parts there are, followed by where the flags come from now.</summary>
    public const int Features = 0x7006;

    /// <summary>Bit of <see cref="Features"/>: the <see cref="BridgeRegisters"/> are there.</summary>
    public const int HasRadioBridge = 1;

    /// <summary>Bit of <see cref="Features"/>: a host can supply the flags through a serial port.</summary>
    public const int HasReplayPort = 2;

    /// <summary>1 while the replay port feeds the channel.</summary>
    public const int Source = 0x7007;

    /// <summary>The widest channel that is served, in two bytes, or 0 if that is not stated.</summary>
    public const int MaxColumns = 0x7008;

    /// <summary>A wrapping count of the replay port's slots that came late.</summary>
    public const int ReplayLate = 0x700A;

    /// <summary>A wrapping count of the replay port's slots that came damaged.</summary>
    public const int ReplayDamaged = 0x700B;

    /// <summary>A wrapping count of the slots in which a sample reached full scale.</summary>
    public const int ClippedSlots = 0x700C;

    /// <summary>The kHz by which the channel's centre lies above the radio's tuning, in two bytes, signed.</summary>
    public const int RadioIf = 0x700E;

    /// <summary>The first channel's block.</summary>
    public const int FirstChannel = 0x7100;

    /// <summary>The distance between channels' blocks.</summary>
    public const int ChannelStride = 0x10;

    /// <summary>In a block: <see cref="Running"/> to start, 0 to stop and empty the FIFO.</summary>
    public const int Control = 0;

    /// <summary>In a block: the number of columns, in two bytes, low first.</summary>
    public const int Columns = 2;

    /// <summary>In a block: the status, followed by its complement.</summary>
    public const int Status = 4;

    /// <summary>In a block: a burst read takes one record from the FIFO.</summary>
    public const int Fifo = 8;

    /// <summary>Status and control bit: the channel is measuring.</summary>
    public const int Running = 1;

    /// <summary>Status bit: a record is waiting.</summary>
    public const int Ready = 2;

    /// <summary>Records that a channel's FIFO holds at least.</summary>
    public const int FifoDepth = 16;
}
