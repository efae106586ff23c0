using System.Runtime.InteropServices;
using OnboardDecoder.Recordings;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Bench;

/// <summary>
/// Keeps a second program off a serial port, where each would get only some of the bytes. The terminal's own exclusive
/// mode does not bind root. This lock does, holds under every name of the device, and ends with its process.
/// </summary>
internal sealed class PortLock : IDisposable
{
    private int? _descriptor;

    private PortLock(int descriptor) => _descriptor = descriptor;

    /// <summary>Returns null on Windows, which never shares a port, and for a port that cannot be opened.</summary>
    /// <exception cref="InputException">Another program has the port.</exception>
    public static PortLock? Take(string name)
    {
        if (OperatingSystem.IsWindows())
            return null;

        int flags = Libc.ReadWrite | Libc.NotControllingTerminal | Libc.NonBlocking | Libc.NotInherited;
        int descriptor = Libc.Open(name, flags);
        if (descriptor < 0)
            return Marshal.GetLastPInvokeError() == Libc.DeviceIsBusy ? throw InUse(name) : null;

        bool hasFailed = Libc.Lock(descriptor, Libc.LockAloneOrFail) < 0;
        if (hasFailed && Marshal.GetLastPInvokeError() == Libc.WouldBlock)
        {
            _ = Libc.Close(descriptor);
            throw InUse(name);
        }

        return new PortLock(descriptor);
    }

    public static InputException InUse(string name) =>
        new(
            name,
            "the port is in use by another program. Stop that, or share the port: "
                + "run obdec monitor --serve 8001 on it, and give the others --port tcp://127.0.0.1:8001."
        );

    public void Dispose()
    {
        if (_descriptor is not int descriptor)
            return;

        // A child process that is just starting has a copy of the descriptor, so closing alone might not unlock.
        _ = Libc.Lock(descriptor, Libc.ReleaseLock);
        _ = Libc.Close(descriptor);
        _descriptor = null;
    }
}
