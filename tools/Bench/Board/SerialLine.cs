using System.IO.Ports;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>The host's end of the link.</summary>
public interface ILine
{
    /// <summary>Returns the bytes that have arrived, waiting up to <paramref name="patience"/> for the first.</summary>
    int Read(byte[] buffer, TimeSpan patience);

    void Write(byte[] bytes);
}

/// <summary>A serial port, 8N1 without handshake.</summary>
public sealed class SerialLine : ILine, IDisposable
{
    /// <summary>The rate of the board presets.</summary>
    public const int DefaultBaud = 460_800;

    private readonly SerialPort _port;

    public SerialLine(string name, int baud)
    {
        try
        {
            _port = new SerialPort(name, baud) { WriteTimeout = 5000, ReadBufferSize = 1 << 16 };
            _port.Open();
            _port.DiscardInBuffer();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string known = string.Join(", ", SerialPort.GetPortNames());
            string cause =
                OperatingSystem.IsWindows() || File.Exists(name)
                    ? $"{error.GetBaseException().Message.TrimEnd('.')}. Is it a serial port, free, and yours to open?"
                    : "There is no such device.";
            throw new InputException(
                name,
                $"the port cannot be opened. {cause} Ports here: {(known.Length > 0 ? known : "none")}."
            );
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

    private BoardException Gone(Exception error) => new($"{_port.PortName} stopped working: {error.Message}");
}

/// <summary>The board did not answer, or refused a command.</summary>
public sealed class BoardException(string message) : Exception(message);
