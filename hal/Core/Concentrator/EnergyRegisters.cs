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
