using System.Runtime.InteropServices;
using OnboardDecoder.Hal;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.VirtualBoard;

/// <summary>A UART whose other end is a terminal device that any serial program can open.</summary>
public sealed partial class PseudoTerminal : ISerialLink, IDisposable
{
    private const string Libc = "libc";
    private const short DataWaiting = 1;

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

        const int ReadWrite = 2;
        int flags = ReadWrite | (OperatingSystem.IsLinux() ? 0x100 | 0x800 : 0x20000 | 0x4); // O_NOCTTY and O_NONBLOCK
        _master = Check(OpenMaster(flags));
        Check(Grant(_master));
        Check(Unlock(_master));
        Path = Marshal.PtrToStringUTF8(NameOf(_master))!;

        // Holding the device open keeps it raw and alive between one program and the next.
        _device = Check(Open(Path, flags));
        byte[] attributes = new byte[256];
        Check(GetAttributes(_device, attributes));
        MakeRaw(attributes);
        Check(SetAttributes(_device, 0, attributes));
    }

    public string Path { get; }

    public int ReceiveBufferBytes => 1024;

    public int Read(byte[] buffer) => (int)Math.Max(0, Read(_master, buffer, buffer.Length));

    public int Write(byte[] buffer, int count) => (int)Math.Max(0, Write(_master, buffer, count));

    /// <summary>Returns when bytes arrive, or after the time given.</summary>
    public void Wait(int milliseconds)
    {
        var request = new PollRequest { Descriptor = _master, Events = DataWaiting };
        _ = Poll(ref request, 1, milliseconds);
    }

    public void Dispose()
    {
        _ = Close(_device);
        _ = Close(_master);
    }

    private static int Check(int result) =>
        result >= 0
            ? result
            : throw new IOException($"No pseudo-terminal could be made: {Marshal.GetLastPInvokeErrorMessage()}.");

    [LibraryImport(Libc, EntryPoint = "posix_openpt", SetLastError = true)]
    private static partial int OpenMaster(int flags);

    [LibraryImport(Libc, EntryPoint = "grantpt", SetLastError = true)]
    private static partial int Grant(int descriptor);

    [LibraryImport(Libc, EntryPoint = "unlockpt", SetLastError = true)]
    private static partial int Unlock(int descriptor);

    [LibraryImport(Libc, EntryPoint = "ptsname")]
    private static partial nint NameOf(int descriptor);

    [LibraryImport(Libc, EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport(Libc, EntryPoint = "tcgetattr", SetLastError = true)]
    private static partial int GetAttributes(int descriptor, [Out] byte[] attributes);

    [LibraryImport(Libc, EntryPoint = "cfmakeraw")]
    private static partial void MakeRaw([In, Out] byte[] attributes);

    [LibraryImport(Libc, EntryPoint = "tcsetattr", SetLastError = true)]
    private static partial int SetAttributes(int descriptor, int when, [In] byte[] attributes);

    [LibraryImport(Libc, EntryPoint = "read")]
    private static partial nint Read(int descriptor, [Out] byte[] buffer, nint count);

    [LibraryImport(Libc, EntryPoint = "write")]
    private static partial nint Write(int descriptor, [In] byte[] buffer, nint count);

    [LibraryImport(Libc, EntryPoint = "poll")]
    private static partial int Poll(ref PollRequest request, nuint count, int milliseconds);

    [LibraryImport(Libc, EntryPoint = "close")]
    private static partial int Close(int descriptor);

    [StructLayout(LayoutKind.Sequential)]
    private struct PollRequest
    {
        public int Descriptor;
        public short Events;
        public short Returned;
    }
}
