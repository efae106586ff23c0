using System.Runtime.InteropServices;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Gateware;

/// <summary>The SPI pins of a simulated concentrator, whose bench uses hal/Gateware/sim/spi_master.h.</summary>
internal sealed class SimulatedSpiBus(RunningBench bench) : ISpiBus
{
    private const int BitsPerByte = 8;
    private const byte SelectCommand = (byte)'[';
    private const byte ExchangeCommand = (byte)'=';
    private const byte DeselectCommand = (byte)']';
    private const byte PeriodCommand = (byte)'~';

    public void Transfer(ushort[] send, ushort[] receive)
    {
        Span<byte> sent = MemoryMarshal.AsBytes(send.AsSpan());
        Select();
        Exchange(sent, MemoryMarshal.AsBytes(receive.AsSpan()), BitsPerByte * sent.Length);
        Deselect();
    }

    public void Select() => bench.Write(SelectCommand);

    /// <summary>Clocks any number of bits, each byte from its highest bit down.</summary>
    public void Exchange(ReadOnlySpan<byte> send, Span<byte> receive, int bits)
    {
        int bytes = (bits + BitsPerByte - 1) / BitsPerByte;
        bench.Write(ExchangeCommand);
        bench.Write(bits);
        bench.Write(send[..bytes]);
        bench.Read(receive[..bytes]);
    }

    public void Deselect() => bench.Write(DeselectCommand);

    /// <summary>Sets the SPI clock's period, in clocks of the core. It starts at a little over 12.</summary>
    public void SetPeriod(double coreClocks)
    {
        bench.Write(PeriodCommand);
        bench.Write(coreClocks);
    }
}
