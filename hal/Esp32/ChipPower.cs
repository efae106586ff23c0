using System;
using nanoFramework.Hardware.Esp32;
using ChipSleep = nanoFramework.Hardware.Esp32.Sleep;

namespace OnboardDecoder.Hal.Esp32;

/// <summary>Light sleep and reboot. docs/platform.md tells why only the timer can end a sleep.</summary>
internal sealed class ChipPower(UartLink link) : IPower
{
    private const long TicksPerMicrosecond = 10;

    public bool IsSending => link.IsSending;

    public void Sleep(int microseconds)
    {
        // A chip that slept without its timer would never wake.
        long ticks = microseconds * TicksPerMicrosecond;
        if (ChipSleep.EnableWakeupByTimer(new TimeSpan(ticks)) == EspNativeError.OK)
            ChipSleep.StartLightSleep();
    }

    public void Reboot() => Esp32Ports.Reboot();
}
