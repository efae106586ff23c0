using System.Runtime.InteropServices;

namespace OnboardDecoder.Recordings;

/// <summary>
/// What the operating system knows a file by. It is the same under all of the file's names: symbolic links, hard links
/// and open descriptors. .NET has no public way to ask for it.
/// </summary>
/// <param name="IsPlainFile">False for a folder, a pipe, a socket or a device.</param>
internal readonly partial record struct FileIdentity(ulong Device, ulong Number, bool IsPlainFile)
{
    public const int StandardInput = 0;
    public const int StandardOutput = 1;

    private const int TypeMask = 0xF000;
    private const int PlainFileType = 0x8000;

    // Larger than the structure that any of the calls fills.
    private const int StatusBytes = 256;

    /// <summary>The file at the end of a path's links, or null if there is none.</summary>
    public static FileIdentity? OfPath(string path)
    {
        if (path.Length == 0 || path.Contains('\0'))
            return null;

        string fullPath = Path.GetFullPath(path);
        if (OperatingSystem.IsWindows())
            return OfWindowsPath(fullPath);
        return OperatingSystem.IsLinux() ? OnLinux(CurrentFolder, fullPath) : OfMacPath(fullPath);
    }

    /// <summary>The file behind this process's <see cref="StandardInput"/> or <see cref="StandardOutput"/>.</summary>
    public static FileIdentity? OfDescriptor(int descriptor)
    {
        if (OperatingSystem.IsWindows())
            return OfWindowsHandle(GetStdHandle(WindowsStandardInput - descriptor));
        return OperatingSystem.IsLinux() ? OnLinux(descriptor, "") : OfMacDescriptor(descriptor);
    }

    private static bool IsPlain(ushort mode) => (mode & TypeMask) == PlainFileType;

    private static T FieldAt<T>(byte[] status, int offset)
        where T : unmanaged => MemoryMarshal.Read<T>(status.AsSpan(offset));
}
