namespace OnboardDecoder.Firmware;

/// <summary>Where the flags come from.</summary>
public enum FlagSource
{
    /// <summary>The concentrator, over SPI.</summary>
    Concentrator,

    /// <summary>The host, over the UART, into channel 0.</summary>
    Link,
}
