using OnboardDecoder.DeviceStandIns;

namespace System.Device.Gpio;

public enum PinMode
{
    Input = 0,
    Output = 3,
}

public readonly struct PinValue(bool isHigh)
{
    public static PinValue Low => new(false);

    internal bool IsHigh => isHigh;
}

public sealed class GpioController
{
    public GpioPin OpenPin(int pinNumber, PinMode mode)
    {
        if (mode == PinMode.Output)
            VirtualChip.Current.OpenOutput(pinNumber);
        return new GpioPin(pinNumber);
    }
}

public sealed class GpioPin(int number)
{
    private bool _isHigh;

    public void Write(PinValue value) => Set(value.IsHigh);

    public void Toggle() => Set(!_isHigh);

    private void Set(bool high)
    {
        _isHigh = high;
        VirtualChip.Current.SetPin(number, high);
    }
}
