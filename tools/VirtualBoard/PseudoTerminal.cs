using System.Runtime.InteropServices;
using OnboardDecoder.Hal;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.VirtualBoard;

/// <summary>A UART whose other end is a terminal device that any serial program can open.</summary>
public sealed class PseudoTerminal : ISerialLink, IDisposable
{
    private readonly int _master;
    private readonly int _device;

    public PseudoTerminal()
    {
        if (!OperatingSystem.IsLinux() && !OperatingSystem.IsMacOS())
        {
            throw new InputException(
                "A virtual board needs a pseudo-terminal, which this system lacks. Use Linux, macOS or WSL."
            );
        }

        int flags = Libc.ReadWrite | Libc.NotControllingTerminal | Libc.NonBlocking;
        _master = Check(Libc.OpenMaster(flags));
        Check(Libc.Grant(_master));
        Check(Libc.Unlock(_master));
        Path = Marshal.PtrToStringUTF8(Libc.NameOf(_master))!;

        // Holding the device open keeps it raw and alive between one program and the next.
        _device = Check(Libc.Open(Path, flags));
        byte[] attributes = new byte[Libc.AttributeBytes];
        Check(Libc.GetAttributes(_device, attributes));
        Libc.MakeRaw(attributes);
        Check(Libc.SetAttributes(_device, Libc.ApplyNow, attributes));
    }

    public string Path { get; }

    public int ReceiveBufferBytes => 1024;

    public int Read(byte[] buffer) => (int)Math.Max(0, Libc.Read(_master, buffer, buffer.Length));

    public int Write(byte[] buffer, int count) => (int)Math.Max(0, Libc.Write(_master, buffer, count));

    /// <summary>Returns when bytes arrive, or after the time given.</summary>
    public void Wait(int milliseconds)
    {
        var request = new Libc.PollRequest { Descriptor = _master, Events = Libc.DataWaiting };
        _ = Libc.Poll(ref request, 1, milliseconds);
    }

    public void Dispose()
    {
        _ = Libc.Close(_device);
        _ = Libc.Close(_master);
    }

    private static int Check(int result) =>
        result >= 0
            ? result
            : throw new IOException($"No pseudo-terminal could be made: {Marshal.GetLastPInvokeErrorMessage()}.");
}
