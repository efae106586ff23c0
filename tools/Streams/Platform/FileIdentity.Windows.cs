using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace OnboardDecoder.Recordings;

internal readonly partial record struct FileIdentity
{
    // STD_INPUT_HANDLE. Standard output's number is one less.
    private const int WindowsStandardInput = -10;

    private static FileIdentity SomeDevice => new(0, 0, IsPlainFile: false);

    private static FileIdentity? OfWindowsPath(string fullPath)
    {
        // The full path of NUL, a port or a named pipe starts so. Opening a pipe to look at it would use it up.
        if (fullPath.StartsWith(@"\\.\", StringComparison.Ordinal))
            return SomeDevice;

        try
        {
            const FileShare Anyone = FileShare.ReadWrite | FileShare.Delete;
            using SafeFileHandle file = File.OpenHandle(fullPath, FileMode.Open, FileAccess.Read, Anyone);
            return OfWindowsHandle(file.DangerousGetHandle());
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static FileIdentity OfWindowsHandle(nint handle)
    {
        const int DiskFile = 1;
        const int VolumeOffset = 28;
        const int NumberOffset = 44;

        byte[] status = new byte[StatusBytes];
        if (GetFileType(handle) != DiskFile || GetFileInformationByHandle(handle, status) == 0)
            return SomeDevice;
        return new FileIdentity(FieldAt<uint>(status, VolumeOffset), FieldAt<ulong>(status, NumberOffset), true);
    }

    [LibraryImport("kernel32")]
    private static partial nint GetStdHandle(int number);

    [LibraryImport("kernel32")]
    private static partial int GetFileType(nint handle);

    [LibraryImport("kernel32")]
    private static partial int GetFileInformationByHandle(nint handle, [Out] byte[] status);
}
