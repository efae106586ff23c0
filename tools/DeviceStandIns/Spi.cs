using OnboardDecoder.DeviceStandIns;

namespace System.Device.Spi;

public enum SpiMode
{
    Mode0,
    Mode1,
    Mode2,
    Mode3,
}

public sealed class SpiConnectionSettings(int busId, int chipSelectLine = -1)
{
    public int BusId => busId;

    public int ChipSelectLine => chipSelectLine;

    public SpiMode Mode { get; set; }

    public int ClockFrequency { get; set; }

    public int DataBitLength { get; set; }
}

public sealed class SpiDevice
{
    public static SpiDevice Create(SpiConnectionSettings settings)
    {
        VirtualChip.Current.OpenSpi(
            settings.BusId,
            settings.ChipSelectLine,
            (int)settings.Mode,
            settings.ClockFrequency,
            settings.DataBitLength
        );
        return new SpiDevice();
    }

    public void TransferFullDuplex(ushort[] writeBuffer, ushort[] readBuffer) =>
        VirtualChip.Current.Transfer(writeBuffer, readBuffer);
}
