using System.Runtime.InteropServices;

namespace OnboardDecoder.Recordings;

/// <summary>
/// Notices when the program that reads this process's standard output closes the pipe. .NET's console ignores a failed
/// write, and a verb whose input is silent does not write at all. Windows has no such notice.
/// </summary>
internal static partial class ReaderWatch
{
    private const short PollError = 0x8;
    private const short PollHangUp = 0x10;
    private const int WaitForEver = -1;
    private const int Interrupted = 4;

    /// <summary>Calls <paramref name="onLeft"/> from another thread, once the reader has left.</summary>
    public static void Start(Action onLeft)
    {
        if (OperatingSystem.IsWindows())
            return;

        var watcher = new Thread(() =>
        {
            if (HasLeftWithin(WaitForEver))
                onLeft();
        });
        watcher.IsBackground = true;
        watcher.Start();
    }

    /// <summary>Whether the reader has left already, which the watching thread may not have said yet.</summary>
    public static bool HasLeft() => !OperatingSystem.IsWindows() && HasLeftWithin(0);

    private static bool HasLeftWithin(int milliseconds)
    {
        var request = new PollRequest { Descriptor = FileIdentity.StandardOutput, Wanted = PollHangUp };
        int result;
        do
        {
            result = Poll(ref request, 1, milliseconds);
        } while (result < 0 && Marshal.GetLastPInvokeError() == Interrupted);
        return result > 0 && (request.Happened & (PollError | PollHangUp)) != 0;
    }

    [LibraryImport("libc", EntryPoint = "poll", SetLastError = true)]
    private static partial int Poll(ref PollRequest request, nuint count, int milliseconds);

    [StructLayout(LayoutKind.Sequential)]
    private struct PollRequest
    {
        public int Descriptor;
        public short Wanted;
        public short Happened;
    }
}
