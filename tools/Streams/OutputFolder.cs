namespace OnboardDecoder.Recordings;

/// <summary>Files that belong together, and appear only once all of them are written.</summary>
public sealed class OutputFolder(string path) : IDisposable
{
    private readonly List<OutputFile> _files = [];

    public string Path { get; } = Make(path);

    public static string Make(string path)
    {
        if (path == "-")
            throw new InputException("Standard output cannot take several files. Name a folder to write into.");
        if (path.Length == 0 || File.Exists(path))
            throw new InputException(path, "this is not a folder. Name one to write into.");
        Directory.CreateDirectory(path);
        return path;
    }

    public OutputFile Add(string name)
    {
        _files.Add(new OutputFile(System.IO.Path.Combine(Path, name)));
        return _files[^1];
    }

    public void Commit() => _files.ForEach(file => file.Commit());

    public void Dispose() => _files.ForEach(file => file.Dispose());
}
