using OnboardDecoder.Hal;

namespace OnboardDecoder.VirtualBoard;

/// <summary>What a <see cref="LiveBoard"/> has on its SPI bus.</summary>
internal interface ILiveConcentrator
{
    ISpiBus Spi { get; }

    /// <summary>The width of the rows that a channel takes now, or 0 if it takes none.</summary>
    int Columns(int channel);

    /// <summary>Ends a slot of the air, with what each channel heard.</summary>
    void EndSlot(ushort[][] rows);

    /// <summary>Says that time has passed. It is called many times in a slot, even while the firmware works.</summary>
    /// <returns>The microseconds by which transfers on the bus have taken the concentrator past that time.</returns>
    long Pass(long microseconds);
}

/// <summary>The emulator, in which nothing happens between the ends of slots.</summary>
internal sealed class LiveEmulator(EmulatedConcentrator emulator) : ILiveConcentrator
{
    public ISpiBus Spi => emulator;

    public int Columns(int channel) => emulator.RunningColumns(channel);

    public void EndSlot(ushort[][] rows) => emulator.EndSlot(rows);

    public long Pass(long microseconds) => 0;
}
