using OnboardDecoder.DeviceStandIns;

namespace nanoFramework.Hardware.Esp32;

public enum DeviceFunction
{
    SPI1_MOSI = 0x10100,
    SPI1_MISO = 0x10101,
    SPI1_CLOCK = 0x10102,
    COM2_TX = 0x30200,
    COM2_RX = 0x30201,
}

public static class Configuration
{
    public static void SetPinFunction(int pin, DeviceFunction value) => VirtualChip.Current.AssignPin(pin, (int)value);
}

public static class HighResTimer
{
    public static ulong GetCurrent() => VirtualChip.Current.Microseconds;
}
