using OnboardDecoder.Firmware;
using OnboardDecoder.Hal;

namespace OnboardDecoder.VirtualBoard;

/// <summary>A board's surroundings, in which time passes only when the caller says so.</summary>
public sealed class Rig(int channels = 1)
{
    public EmulatedConcentrator Concentrator { get; } = new(channels);

    public VirtualLink Link { get; } = new();

    public ManualClock Clock { get; } = new();

    public VirtualPin Marker { get; } = new();

    public VirtualPin Watchdog { get; } = new();

    /// <summary>
    /// The ports to start the firmware on, optionally with a bus or link that stands between it and the rig.
    /// </summary>
    public BoardPorts Ports(ISpiBus? spi = null, ISerialLink? link = null) =>
        new(spi ?? Concentrator, link ?? Link, Clock, Marker, Watchdog, new UnknownHeap());

    /// <summary>Lets one slot go by, with a row for each channel.</summary>
    public void EndSlot(params ReadOnlySpan<ushort[]?> rows)
    {
        Clock.Now += DataRates.SlotMicroseconds;
        Concentrator.EndSlot(rows);
    }
}
