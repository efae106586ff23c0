using System.Text;

namespace OnboardDecoder.Recordings;

/// <summary>
/// A destination. A plain file appears whole or not at all: it is written beside its place, at the end of any links,
/// and moved there by <see cref="Commit"/>. A pipe or a device is written as it is.
/// </summary>
public sealed class OutputFile : IDisposable
{
    private const int BufferBytes = 1 << 16;

    private readonly bool _ownsStream = true;
    private readonly string? _finalPath;
    private string? _temporaryPath;
    private TextWriter? _text;
    private bool _isClosed;

    public OutputFile(string path)
        : this(path, onReaderLeft: null) { }

    /// <param name="onReaderLeft">
    /// Told if the path is a pipe and its reader leaves. Without it, that is an error.
    /// </param>
    internal OutputFile(string path, Action? onReaderLeft)
    {
        if (Directory.Exists(path) || Path.GetFileName(path).Length == 0)
            throw new InputException(path, "this is a folder. Name a file to write.");
        try
        {
            if (IsWrittenInPlace(path))
            {
                Stream = OpenInPlace(path, onReaderLeft);
                return;
            }

            _finalPath = Links.FinalPath(path);
            _temporaryPath = TemporaryPathBeside(_finalPath);
            Stream = OpenReplacement(_finalPath, _temporaryPath);
        }
        catch (DirectoryNotFoundException)
        {
            throw new InputException(path, "its folder does not exist.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(path, $"it cannot be written. {error.Message}");
        }
    }

    /// <summary>Standard output, which stays open afterwards.</summary>
    internal OutputFile(Stream bytes, TextWriter text)
    {
        Stream = bytes;
        _text = text;
        _ownsStream = false;
    }

    public Stream Stream { get; }

    public TextWriter Text =>
        _text ??= new StreamWriter(Stream, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n" };

    /// <summary>
    /// Whether what has been written so far can be seen at the destination, and would stay after an error.
    /// </summary>
    internal bool IsInPlace => _temporaryPath == null;

    public static OutputFile? Optional(string? path) => path == null ? null : new OutputFile(path);

    public static void Write(string path, Action<OutputFile> fill)
    {
        using var file = new OutputFile(path);
        fill(file);
        file.Commit();
    }

    /// <summary>Refuses outputs that would overwrite an input or each other, under any of their names.</summary>
    public static void RequireDistinct(IEnumerable<string?> inputs, params string?[] outputs) =>
        new OverwriteGuard(standardInput: null, standardOutput: null).Check(inputs, outputs);

    public void Commit()
    {
        Close();
        PutInPlace();
    }

    public void Dispose()
    {
        try
        {
            Close();
        }
        catch (IOException)
        {
            // Without a commit the run has failed already, and the first error is the one to report.
        }
        finally
        {
            if (_temporaryPath != null)
                File.Delete(_temporaryPath);
        }
    }

    internal void Flush()
    {
        if (_isClosed)
            return;

        _text?.Flush();
        Stream.Flush();
    }

    /// <summary>Moves the file to its place. If it is still open, it goes on growing there.</summary>
    internal void PutInPlace()
    {
        if (_temporaryPath == null)
            return;

        File.Move(_temporaryPath, _finalPath!, overwrite: true);
        _temporaryPath = null;
    }

    /// <summary>A rename would replace a pipe or a device, and would miss the file behind an open descriptor.</summary>
    private static bool IsWrittenInPlace(string path)
    {
        string fullPath = Path.GetFullPath(path);
        string[] descriptorFolders = ["/dev/fd/", "/dev/std", "/proc/"];
        return FileIdentity.OfPath(path) is { IsPlainFile: false }
            || descriptorFolders.Any(folder => fullPath.StartsWith(folder, StringComparison.Ordinal));
    }

    private static BufferedStream OpenInPlace(string path, Action? onReaderLeft)
    {
        var file = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        if (file.CanSeek && FileIdentity.OfPath(path) is { IsPlainFile: true })
            file.Seek(0, SeekOrigin.End);
        Stream destination = onReaderLeft == null ? file : new PipeOutput(file, onReaderLeft);
        return new BufferedStream(destination, BufferBytes);
    }

    /// <summary>The name does not include the file's own, which may be as long as the file system allows.</summary>
    private static string TemporaryPathBeside(string finalPath) =>
        Path.Combine(Path.GetDirectoryName(finalPath)!, $"obdec-{Guid.NewGuid():N}.part");

    private static FileStream OpenReplacement(string finalPath, string temporaryPath)
    {
        // A rename would succeed on a read-only file, which its owner wants kept.
        bool replaces = File.Exists(finalPath);
        if (replaces)
            File.Open(finalPath, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();

        const FileShare Anyone = FileShare.ReadWrite | FileShare.Delete;
        var file = new FileStream(temporaryPath, FileMode.CreateNew, FileAccess.Write, Anyone, BufferBytes);
        if (replaces && !OperatingSystem.IsWindows())
            File.SetUnixFileMode(file.SafeFileHandle, File.GetUnixFileMode(finalPath));
        return file;
    }

    private void Close()
    {
        try
        {
            Flush();
        }
        finally
        {
            _isClosed = true;
            if (_ownsStream)
                Stream.Dispose();
        }
    }
}
