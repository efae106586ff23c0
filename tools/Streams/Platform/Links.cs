using System.Runtime.InteropServices;

namespace OnboardDecoder.Recordings;

/// <summary>Follows symbolic links as the operating system does, even to a file that does not exist yet.</summary>
internal static partial class Links
{
    // Linux's own limit.
    private const int MostLinks = 40;
    private const int LongestPathBytes = 4096;

    /// <summary>The full path that writing to <paramref name="path"/> would create or change.</summary>
    public static string FinalPath(string path) => Chain(path).Last();

    /// <summary>The full path of <paramref name="path"/> itself, and then of each link's target in turn.</summary>
    public static IEnumerable<string> Chain(string path)
    {
        string place = Path.GetFullPath(path);
        for (int followed = 0; followed <= MostLinks; followed++)
        {
            // A link's target is relative to the folder that the link really is in, which may itself be behind a link.
            string folder = RealFolder(Path.GetDirectoryName(place) ?? place);
            place = Path.Combine(folder, Path.GetFileName(place));
            yield return place;
            if (new FileInfo(place).LinkTarget is not string target)
                yield break;
            place = Path.Combine(folder, target);
        }

        throw new InputException(path, "its symbolic links go round in a circle.");
    }

    private static string RealFolder(string folder)
    {
        byte[] resolved = new byte[LongestPathBytes];
        if (OperatingSystem.IsWindows() || RealPath(folder, resolved) == 0)
            return Path.GetFullPath(folder);
        return System.Text.Encoding.UTF8.GetString(resolved, 0, Array.IndexOf(resolved, (byte)0));
    }

    [LibraryImport("libc", EntryPoint = "realpath", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint RealPath(string path, [Out] byte[] resolved);
}
