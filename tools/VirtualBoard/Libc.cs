using System.Runtime.InteropServices;

namespace OnboardDecoder.VirtualBoard;

/// <summary>The calls into the C library of Linux and macOS that a <see cref="PseudoTerminal"/> needs.</summary>
internal static partial class Libc
{
    /// <summary>O_RDWR.</summary>
    public const int ReadWrite = 2;

    /// <summary>POLLIN.</summary>
    public const short DataWaiting = 1;

    /// <summary>TCSANOW.</summary>
    public const int ApplyNow = 0;

    /// <summary>More than a termios structure takes on either system.</summary>
    public const int AttributeBytes = 256;

    private const string Library = "libc";

    /// <summary>O_NOCTTY.</summary>
    public static int NotControllingTerminal => OperatingSystem.IsLinux() ? 0x100 : 0x20000;

    /// <summary>O_NONBLOCK.</summary>
    public static int NonBlocking => OperatingSystem.IsLinux() ? 0x800 : 0x4;

    [LibraryImport(Library, EntryPoint = "posix_openpt", SetLastError = true)]
    public static partial int OpenMaster(int flags);

    [LibraryImport(Library, EntryPoint = "grantpt", SetLastError = true)]
    public static partial int Grant(int descriptor);

    [LibraryImport(Library, EntryPoint = "unlockpt", SetLastError = true)]
    public static partial int Unlock(int descriptor);

    [LibraryImport(Library, EntryPoint = "ptsname")]
    public static partial nint NameOf(int descriptor);

    [LibraryImport(Library, EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Open(string path, int flags);

    [LibraryImport(Library, EntryPoint = "tcgetattr", SetLastError = true)]
    public static partial int GetAttributes(int descriptor, [Out] byte[] attributes);

    [LibraryImport(Library, EntryPoint = "cfmakeraw")]
    public static partial void MakeRaw([In, Out] byte[] attributes);

    [LibraryImport(Library, EntryPoint = "tcsetattr", SetLastError = true)]
    public static partial int SetAttributes(int descriptor, int when, [In] byte[] attributes);

    [LibraryImport(Library, EntryPoint = "read")]
    public static partial nint Read(int descriptor, [Out] byte[] buffer, nint count);

    [LibraryImport(Library, EntryPoint = "write")]
    public static partial nint Write(int descriptor, [In] byte[] buffer, nint count);

    [LibraryImport(Library, EntryPoint = "poll")]
    public static partial int Poll(ref PollRequest request, nuint count, int milliseconds);

    [LibraryImport(Library, EntryPoint = "close")]
    public static partial int Close(int descriptor);

    [StructLayout(LayoutKind.Sequential)]
    public struct PollRequest
    {
        public int Descriptor;
        public short Events;
        public short Returned;
    }
}
