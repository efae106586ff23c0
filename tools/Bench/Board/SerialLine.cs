using System.IO.Ports;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>A serial port, 8N1 without handshake, or a link that is shared at tcp://HOST:PORT.</summary>
public sealed class SerialLine : ILine, IDisposable
{
    /// <summary>The rate of the board presets.</summary>
    public const int DefaultBaud = 460_800;

    private const int WriteTimeoutMilliseconds = 5000;
    private const int ReadBufferBytes = 1 << 16;

    private readonly string _name;
    private readonly Stream _stream;
    private readonly SerialPort? _port;
    private readonly PortLock? _lock;
    private readonly byte[] _received = new byte[ReadBufferBytes];
    private Task<int>? _receiving;
    private Memory<byte> _unread;
    private string? _whyGone;
    private TelemetryParser? _listener;
    private ResetWatch? _resetWatch;

    public SerialLine(string name, int baud)
    {
        _name = name;
        if (TcpAddress.IsNamedBy(name))
        {
            _stream = TcpAddress.Parse(name).Connect();
            _stream.WriteTimeout = WriteTimeoutMilliseconds;
            return;
        }

        // The lock comes first, since opening a port changes its speed and discards the bytes that wait in it.
        _lock = PortLock.Take(name);
        try
        {
            _port = new SerialPort(name, baud)
            {
                WriteTimeout = WriteTimeoutMilliseconds,
                ReadBufferSize = ReadBufferBytes,
            };
            _port.Open();
            _port.DiscardInBuffer();
            _stream = _port.BaseStream;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            _lock?.Dispose();
            throw CannotOpen(name, error);
        }
    }

    public int Read(byte[] buffer, TimeSpan patience)
    {
        try
        {
            if (_unread.IsEmpty && !TryReceive(patience))
                return 0;

            int count = Math.Min(buffer.Length, _unread.Length);
            _unread[..count].CopyTo(buffer);
            _unread = _unread[count..];
            _listener?.Feed(buffer, count);
            return count;
        }
        catch (Exception error) when (IsLossOfPort(error))
        {
            throw Gone(error);
        }
    }

    public void Write(byte[] bytes)
    {
        // A write to a port that has gone would wait for its whole timeout.
        if (_whyGone != null)
            throw new BoardException(_whyGone);

        try
        {
            _stream.Write(bytes, 0, bytes.Length);
        }
        catch (Exception error) when (IsLossOfPort(error))
        {
            throw Gone(error);
        }
    }

    /// <summary>
    /// Names each reset that shows in the bytes, and each failure that leads to one, whoever reads them.
    /// </summary>
    internal void NameResets(TextWriter messages)
    {
        _listener = new TelemetryParser(packet =>
        {
            if (packet is Failure failure)
                messages.WriteLine(failure.Describe());
        });
        _resetWatch = new ResetWatch(_listener, isLive: true, reset => messages.WriteLine(reset.Describe()));
    }

    public void Dispose()
    {
        _resetWatch?.Dispose();
        try
        {
            // The port would first wait for its queued writes, which is for ever once the device has gone. Closing its
            // stream abandons them.
            _stream.Dispose();
            _port?.Dispose();
        }
        catch (IOException)
        {
            // The device has gone, which a read or write has already reported.
        }

        _lock?.Dispose();
    }

    private static bool IsLossOfPort(Exception error) =>
        error
            is IOException
                or InvalidOperationException
                or UnauthorizedAccessException
                or TimeoutException
                or OperationCanceledException;

    private static InputException CannotOpen(string name, Exception error)
    {
        if (OperatingSystem.IsWindows() && error is UnauthorizedAccessException)
            return PortLock.InUse(name);

        // A port on Windows is not a file, so there its absence cannot be told from other causes.
        bool mayExist = OperatingSystem.IsWindows() || File.Exists(name);
        string cause = mayExist
            ? $"{error.GetBaseException().Message.TrimEnd('.')}. Is it a serial port, free, and yours to open?"
            : "There is no such device.";
        string[] ports = SerialPort.GetPortNames();
        string listed = ports.Length > 0 ? string.Join(", ", ports) : "none";
        return new InputException(name, $"the port cannot be opened. {cause} Ports here: {listed}.");
    }

    /// <summary>
    /// A read that outlasts the patience is left running for the next call. The port's own timeout cancels a read, and
    /// loses bytes that arrive at that very moment.
    /// </summary>
    private bool TryReceive(TimeSpan patience)
    {
        _receiving ??= _stream.ReadAsync(_received, 0, _received.Length);
        if (Task.WaitAny([_receiving], Math.Max(1, (int)patience.TotalMilliseconds)) < 0)
            return false;

        Task<int> finished = _receiving;
        _receiving = null;
        _unread = _received.AsMemory(0, finished.GetAwaiter().GetResult());
        if (_unread.IsEmpty && _port == null)
            throw new IOException("The server closed the connection.");
        return !_unread.IsEmpty;
    }

    private BoardException Gone(Exception error)
    {
        _whyGone = $"{_name} stopped working: {error.Message}";
        return new BoardException(_whyGone);
    }
}
