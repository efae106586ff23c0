using OnboardDecoder.DeviceStandIns;

namespace System.IO.Ports;

public sealed class SerialPort(string portName, int baudRate)
{
    public int ReadBufferSize { get; set; } = 256;

    public int ReadTimeout { get; set; }

    public int WriteTimeout { get; set; }

    public int BytesToRead => VirtualChip.Current.BytesToRead;

    public void Open() => VirtualChip.Current.OpenSerial(portName, baudRate, ReadBufferSize);

    public int Read(byte[] buffer, int offset, int count) => VirtualChip.Current.Read(buffer, offset, count);

    public void Write(byte[] buffer, int offset, int count) => VirtualChip.Current.Write(buffer, offset, count);
}
