namespace OnboardDecoder.Tests;

/// <summary>What the conformance tests need of a concentrator of one channel, besides its SPI bus.</summary>
internal interface IConcentratorUnderTest : IDisposable
{
    ISpiBus Spi { get; }

    /// <summary>Ends a slot that held these 368 columns, or in which nothing was measured if they are null.</summary>
    void EndSlot(bool[] row);

    void Reset();

    void SetNextSlot(uint slot);
}
