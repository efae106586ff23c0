namespace OnboardDecoder.DeviceStandIns;

/// <summary>What stands behind the stand-ins for nanoFramework's device libraries.</summary>
public interface IVirtualChip
{
    int BytesToRead { get; }

    ulong Microseconds { get; }

    uint FreeHeapBytes { get; }

    void AssignPin(int pin, int deviceFunction);

    void OpenSpi(int bus, int selectPin, int mode, int hertz, int wordBits);

    void Transfer(ushort[] send, ushort[] receive);

    void OpenSerial(string name, int baudRate, int bufferBytes);

    int Read(byte[] buffer, int offset, int count);

    void Write(byte[] buffer, int offset, int count);

    void OpenOutput(int pin);

    void SetPin(int pin, bool high);
}

/// <summary>Holds the chip that a test has put behind the stand-ins.</summary>
public static class VirtualChip
{
    public static IVirtualChip Current
    {
        get =>
            field
            ?? throw new System.NotSupportedException(
                "This build uses stand-ins for the device libraries, and drives no hardware. "
                    + "Make an image with obdec image."
            );
        set
        {
            field = value;
            RuntimeCosts.Clear();
        }
    }
}
