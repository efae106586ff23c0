using System.Device.Gpio;
using System.Device.Spi;
using System.IO.Ports;
using System.Threading;
using nanoFramework.Hardware.Esp32;

namespace OnboardDecoder.Hal.Esp32;

/// <summary>
/// The ports on an ESP32. Once open, they use only those calls of the device libraries that make no garbage.
/// </summary>
public static class Esp32Ports
{
    /// <summary>Assigns the pins and opens the devices, which stay open for good.</summary>
    public static BoardPorts Open(Board board)
    {
        var bus = new Bus(OpenSpi(board));
        var link = new Link(OpenSerial(board), board.BaudRate);
        var gpio = new GpioController();
        Pin marker = Output(gpio, board.MarkerPin);
        Pin watchdog = Output(gpio, board.WatchdogPin);
        var chip = new Chip();
        return new BoardPorts(bus, link, chip, marker, watchdog, chip);
    }

    private static SpiDevice OpenSpi(Board board)
    {
        const int Spi1 = 1;
        Configuration.SetPinFunction(board.ClockPin, DeviceFunction.SPI1_CLOCK);
        Configuration.SetPinFunction(board.MosiPin, DeviceFunction.SPI1_MOSI);
        Configuration.SetPinFunction(board.MisoPin, DeviceFunction.SPI1_MISO);
        return SpiDevice.Create(
            new SpiConnectionSettings(Spi1, board.SelectPin)
            {
                Mode = SpiMode.Mode0,
                ClockFrequency = board.SpiHertz,
                DataBitLength = 8,
            }
        );
    }

    private static SerialPort OpenSerial(Board board)
    {
        // COM1 carries the debugger.
        Configuration.SetPinFunction(board.TxPin, DeviceFunction.COM2_TX);
        Configuration.SetPinFunction(board.RxPin, DeviceFunction.COM2_RX);
        var serial = new SerialPort("COM2", board.BaudRate)
        {
            ReadBufferSize = Link.BufferBytes,
            ReadTimeout = Link.TimeoutMilliseconds,
            WriteTimeout = Link.TimeoutMilliseconds,
        };
        serial.Open();
        return serial;
    }

    private static Pin Output(GpioController gpio, int number)
    {
        GpioPin pin = gpio.OpenPin(number, PinMode.Output);
        pin.Write(PinValue.Low);
        return new Pin(pin);
    }

    private sealed class Bus(SpiDevice device) : ISpiBus
    {
        public void Transfer(ushort[] send, ushort[] receive) => device.TransferFullDuplex(send, receive);
    }

    private sealed class Pin(GpioPin pin) : IPin
    {
        public void Toggle() => pin.Toggle();
    }

    private sealed class Link(SerialPort port, int baudRate) : ISerialLink
    {
        internal const int BufferBytes = 4096;
        internal const int TimeoutMilliseconds = 100;

        private const int FifoBytes = 128;
        private const int BitsOnTheWirePerByte = 10;
        private const int LongestWriteMilliseconds = 20;

        // Write blocks until all but a hardware FIFO's worth has left, so a write is cut to what leaves soon after.
        private readonly int _bytesPerWrite =
            FifoBytes + baudRate / BitsOnTheWirePerByte * LongestWriteMilliseconds / 1000;

        public int ReceiveBufferBytes => BufferBytes;

        public int Read(byte[] buffer)
        {
            // Read waits for the full count, so it is never asked for more than has arrived.
            int count = port.BytesToRead;
            if (count == 0)
                return 0;
            if (count > buffer.Length)
                count = buffer.Length;
            return port.Read(buffer, 0, count);
        }

        public int Write(byte[] buffer, int count)
        {
            if (count > _bytesPerWrite)
                count = _bytesPerWrite;
            port.Write(buffer, 0, count);
            return count;
        }
    }

    private sealed class Chip : IClock, IHeapGauge
    {
        private const int TickMilliseconds = 10;

        public int Microseconds()
        {
            // Through a local, because nanoCLR would keep a cast's operand unsigned.
            int low = (int)HighResTimer.GetCurrent();
            return low;
        }

        public void Idle() => Thread.Sleep(TickMilliseconds);

        public int FreeBytes() => (int)nanoFramework.Runtime.Native.GC.Run(false);
    }
}
