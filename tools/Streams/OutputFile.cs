using System.Text;

namespace OnboardDecoder.Recordings;

/// <summary>A file that appears whole or not at all: it is written beside its place, and moved there by <see cref="Commit"/>.</summary>
public sealed class OutputFile : IDisposable
{
    private readonly string _path;
    private readonly string? _temporary;
    private StreamWriter? _text;

    public OutputFile(string path)
    {
        if (Directory.Exists(path) || Path.GetFileName(path).Length == 0)
            throw new InputException(path, "this is a folder. Name a file to write.");
        try
        {
            // A rename would replace a device or a link, instead of writing to it.
            bool isDevice = Path.GetFullPath(path).StartsWith("/dev/", StringComparison.Ordinal);
            _path =
                !isDevice && File.Exists(path)
                    ? File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path
                    : path;
            _temporary = isDevice ? null : $"{_path}.{Guid.NewGuid():N}.part";
            Stream = new FileStream(
                _temporary ?? _path,
                FileMode.OpenOrCreate,
                FileAccess.Write,
                FileShare.ReadWrite,
                1 << 16
            );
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

    public Stream Stream { get; }

    public TextWriter Text =>
        _text ??= new StreamWriter(Stream, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n" };

    public static OutputFile? Optional(string? path) => path == null ? null : new OutputFile(path);

    public static void Write(string path, Action<OutputFile> fill)
    {
        using var file = new OutputFile(path);
        fill(file);
        file.Commit();
    }

    /// <summary>Refuses outputs that would overwrite an input or each other.</summary>
    public static void RequireDistinct(IEnumerable<string?> inputs, params string?[] outputs)
    {
        var taken = inputs
            .Where(path => !string.IsNullOrEmpty(path))
            .Select(path => Path.GetFullPath(path!))
            .ToHashSet();
        foreach (string? output in outputs)
        {
            if (!string.IsNullOrEmpty(output) && output != "/dev/null" && !taken.Add(Path.GetFullPath(output)))
            {
                throw new InputException(
                    output,
                    "this file is already an input or another output. Choose another name."
                );
            }
        }
    }

    public void Commit()
    {
        _text?.Flush();
        Stream.Dispose();
        if (_temporary != null)
            File.Move(_temporary, _path, overwrite: true);
    }

    public void Dispose()
    {
        try
        {
            Stream.Dispose();
        }
        finally
        {
            if (_temporary != null)
                File.Delete(_temporary);
        }
    }
}
