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
    /// <summary>The runtime's tick, on which every wait ends.</summary>
    internal const int TickMilliseconds = 10;

    /// <summary>Assigns the pins and opens the devices, which stay open for good.</summary>
    public static BoardPorts Open(Board board)
    {
        var bus = new Bus(OpenSpi(board));
        var chip = new Chip();
        var link = new UartLink(OpenSerial(board), board.BaudRate, chip);
        var gpio = new GpioController();
        Pin marker = Output(gpio, board.MarkerPin);
        Pin watchdog = Output(gpio, board.WatchdogPin);
        return new BoardPorts(bus, link, chip, marker, watchdog, chip) { Power = new ChipPower(link) };
    }

    /// <summary>Restarts the chip at once. It works even if <see cref="Open"/> has failed.</summary>
    public static void Reboot()
    {
        // The runtime only notes the request, and acts on it when the thread yields.
        nanoFramework.Runtime.Native.Power.RebootDevice();
        Thread.Sleep(TickMilliseconds);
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
            ReadBufferSize = UartLink.BufferBytes,
            ReadTimeout = UartLink.TimeoutMilliseconds,
            WriteTimeout = UartLink.WriteTimeoutMilliseconds(board.BaudRate),
        };
        serial.Open();

        // The runtime allocates an event for each chunk that leaves this many bytes waiting, so it is put out of reach.
        serial.ReceivedBytesThreshold = UartLink.BufferBytes + 1;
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

    private sealed class Chip : IClock, IHeapGauge
    {
        public int Microseconds()
        {
            // Through a local, because nanoCLR would keep a cast's operand unsigned.
            int low = (int)HighResTimer.GetCurrent();
            return low;
        }

        public void Idle() => Thread.Sleep(TickMilliseconds);

        // This runs a full collection. The argument only spares the compaction.
        public int FreeBytes() => (int)nanoFramework.Runtime.Native.GC.Run(false);
    }
}
