namespace OnboardDecoder.Hal;

/// <summary>An SPI device in mode 0.</summary>
public interface ISpiBus
{
    /// <summary>
    /// Clocks out all of <paramref name="send"/> under one chip select, low byte of each word first, and fills the
    /// equally long <paramref name="receive"/>. Words, because nanoFramework's byte transfer makes garbage.
    /// </summary>
    void Transfer(ushort[] send, ushort[] receive);
}
