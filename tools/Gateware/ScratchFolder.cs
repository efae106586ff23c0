namespace OnboardDecoder.Gateware;

/// <summary>A temporary folder for a tool's sources and intermediate files.</summary>
internal sealed class ScratchFolder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("obdec-gateware").FullName;

    public string this[string name] => System.IO.Path.Combine(Path, name);

    public void Dispose()
    {
        try
        {
            Directory.Delete(Path, recursive: true);
        }
        catch (IOException)
        {
            // A compiler that was just stopped may still be writing here. That must not hide why it was stopped.
        }
    }
}
