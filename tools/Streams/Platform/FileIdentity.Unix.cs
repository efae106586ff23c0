using System.Runtime.InteropServices;

namespace OnboardDecoder.Recordings;

internal readonly partial record struct FileIdentity
{
    // AT_FDCWD, in Linux's fcntl.h.
    private const int CurrentFolder = -100;

    // On Intel, macOS keeps the plain names for an older structure.
    private static bool IsIntel => RuntimeInformation.ProcessArchitecture == Architecture.X64;

    /// <summary>
    /// Uses statx, whose structure is the same on every processor. An empty path means the descriptor.
    /// </summary>
    private static FileIdentity? OnLinux(int descriptor, string path)
    {
        const int AllowEmptyPath = 0x1000;
        const uint WantTypeAndNumber = 0x101;
        const int ModeOffset = 28;
        const int NumberOffset = 32;
        const int DeviceOffset = 136;

        byte[] status = new byte[StatusBytes];
        if (Statx(descriptor, path, AllowEmptyPath, WantTypeAndNumber, status) != 0)
            return null;
        return new FileIdentity(
            FieldAt<ulong>(status, DeviceOffset),
            FieldAt<ulong>(status, NumberOffset),
            IsPlain(FieldAt<ushort>(status, ModeOffset))
        );
    }

    private static FileIdentity? OfMacPath(string path)
    {
        byte[] status = new byte[StatusBytes];
        int result = IsIntel ? IntelStat(path, status) : Stat(path, status);
        return result == 0 ? FromMacStatus(status) : null;
    }

    private static FileIdentity? OfMacDescriptor(int descriptor)
    {
        byte[] status = new byte[StatusBytes];
        int result = IsIntel ? IntelFstat(descriptor, status) : Fstat(descriptor, status);
        return result == 0 ? FromMacStatus(status) : null;
    }

    private static FileIdentity FromMacStatus(byte[] status)
    {
        const int DeviceOffset = 0;
        const int ModeOffset = 4;
        const int NumberOffset = 8;
        return new FileIdentity(
            FieldAt<uint>(status, DeviceOffset),
            FieldAt<ulong>(status, NumberOffset),
            IsPlain(FieldAt<ushort>(status, ModeOffset))
        );
    }

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int descriptor, string path, int flags, uint wanted, [Out] byte[] status);

    [LibraryImport("libc", EntryPoint = "stat", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Stat(string path, [Out] byte[] status);

    [LibraryImport("libc", EntryPoint = "stat$INODE64", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int IntelStat(string path, [Out] byte[] status);

    [LibraryImport("libc", EntryPoint = "fstat")]
    private static partial int Fstat(int descriptor, [Out] byte[] status);

    [LibraryImport("libc", EntryPoint = "fstat$INODE64")]
    private static partial int IntelFstat(int descriptor, [Out] byte[] status);
}
