using System;
using OnboardDecoder.DeviceStandIns;

namespace nanoFramework.Hardware.Esp32;

public enum EspNativeError
{
    OK = 0,
}

/// <summary>
/// As on the chip, a sleep moves the clock on, stops the UART in both directions, and ends only by the timer.
/// </summary>
public static class Sleep
{
    private const long TicksPerMicrosecond = 10;

    public static EspNativeError EnableWakeupByTimer(TimeSpan time)
    {
        RuntimeCosts.WakeTimerMicroseconds = time.Ticks / TicksPerMicrosecond;
        return EspNativeError.OK;
    }

    public static EspNativeError StartLightSleep()
    {
        long microseconds = RuntimeCosts.WakeTimerMicroseconds;
        if (microseconds == 0)
            throw new InvalidOperationException("Nothing would wake the chip.");
        if (VirtualChip.Current is not ITimedChip chip)
            throw new NotSupportedException("This virtual chip cannot sleep.");

        if (SerialFifo.IsSending)
        {
            RuntimeCosts.SendsCutShort++;
            SerialFifo.EmptyAt += microseconds;
        }

        RuntimeCosts.SleptMicroseconds += microseconds;
        chip.PassDeaf(microseconds);
        return EspNativeError.OK;
    }
}
