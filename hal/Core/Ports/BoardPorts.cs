namespace OnboardDecoder.Hal;

/// <summary>All the hardware that the firmware touches.</summary>
public sealed class BoardPorts(ISpiBus spi, ISerialLink link, IClock clock, IPin marker, IPin watchdog, IHeapGauge heap)
{
    /// <summary>The concentrator's bus.</summary>
    public ISpiBus Spi => spi;

    /// <summary>The UART to the host.</summary>
    public ISerialLink Link => link;

    /// <summary>The clock for slot times and idling.</summary>
    public IClock Clock => clock;

    /// <summary>High while a slot is being worked on.</summary>
    public IPin Marker => marker;

    /// <summary>Toggled on real progress, for an external watchdog.</summary>
    public IPin Watchdog => watchdog;

    /// <summary>The source of housekeeping's free-heap figure.</summary>
    public IHeapGauge Heap => heap;

    /// <summary>Sleep and reboot, or null for a board that can do neither.</summary>
    public IPower? Power { get; set; }
}
