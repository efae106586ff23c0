using System.Runtime.InteropServices;

namespace OnboardDecoder.VirtualBoard;

/// <summary>The calls with which a host locks a serial port.</summary>
internal static partial class Libc
{
    /// <summary>LOCK_EX and LOCK_NB.</summary>
    public const int LockAloneOrFail = 2 | 4;

    /// <summary>EBUSY.</summary>
    public const int DeviceIsBusy = 16;

    /// <summary>EWOULDBLOCK.</summary>
    public static int WouldBlock => OperatingSystem.IsLinux() ? 11 : 35;

    /// <summary>O_CLOEXEC.</summary>
    public static int NotInherited => OperatingSystem.IsLinux() ? 0x80000 : 0x1000000;

    /// <summary>LOCK_UN.</summary>
    public static int ReleaseLock => 8;

    [LibraryImport(Library, EntryPoint = "flock", SetLastError = true)]
    public static partial int Lock(int descriptor, int operation);
}
