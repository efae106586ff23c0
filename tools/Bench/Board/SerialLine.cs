using System.IO.Ports;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>A serial port, 8N1 without handshake.</summary>
public sealed class SerialLine : ILine, IDisposable
{
    /// <summary>The rate of the board presets.</summary>
    public const int DefaultBaud = 460_800;

    private const int WriteTimeoutMilliseconds = 5000;
    private const int ReadBufferBytes = 1 << 16;

    private readonly SerialPort _port;

    public SerialLine(string name, int baud)
    {
        try
        {
            _port = new SerialPort(name, baud)
            {
                WriteTimeout = WriteTimeoutMilliseconds,
                ReadBufferSize = ReadBufferBytes,
            };
            _port.Open();
            _port.DiscardInBuffer();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw CannotOpen(name, error);
        }
    }

    public int Read(byte[] buffer, TimeSpan patience)
    {
        try
        {
            _port.ReadTimeout = Math.Max(1, (int)patience.TotalMilliseconds);
            return _port.Read(buffer, 0, buffer.Length);
        }
        catch (TimeoutException)
        {
            return 0;
        }
        catch (Exception error) when (error is IOException or InvalidOperationException or UnauthorizedAccessException)
        {
            throw Gone(error);
        }
    }

    public void Write(byte[] bytes)
    {
        try
        {
            _port.Write(bytes, 0, bytes.Length);
        }
        catch (Exception error)
            when (error is IOException or InvalidOperationException or UnauthorizedAccessException or TimeoutException)
        {
            throw Gone(error);
        }
    }

    public void Dispose()
    {
        try
        {
            _port.Dispose();
        }
        catch (IOException)
        {
            // The device has gone, which a read or write has already reported.
        }
    }

    private static InputException CannotOpen(string name, Exception error)
    {
        // A port on Windows is not a file, so there its absence cannot be told from other causes.
        bool mayExist = OperatingSystem.IsWindows() || File.Exists(name);
        string cause = mayExist
            ? $"{error.GetBaseException().Message.TrimEnd('.')}. Is it a serial port, free, and yours to open?"
            : "There is no such device.";
        string[] ports = SerialPort.GetPortNames();
        string listed = ports.Length > 0 ? string.Join(", ", ports) : "none";
        return new InputException(name, $"the port cannot be opened. {cause} Ports here: {listed}.");
    }

    private BoardException Gone(Exception error) => new($"{_port.PortName} stopped working: {error.Message}");
}
