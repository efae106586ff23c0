namespace OnboardDecoder.Recordings;

/// <summary>What a recording's path tells before its samples are opened: its form, its files and its hints.</summary>
internal sealed class RecordingPath
{
    private readonly string _path;

    /// <param name="givenFormat">The form, if the user names it.</param>
    public RecordingPath(string path, IqFormat? givenFormat)
    {
        _path = path;
        IsFormatGiven = givenFormat != null;

        // A link's own name comes first, and then those that it leads to.
        string[] names = path != "-" && File.Exists(path) ? [path, .. Links.Chain(path).Skip(1)] : [path];
        Hints = names.Select(NameHints.Of).FirstOrDefault(hints => hints != null);
        Format = givenFormat ?? names.Select(IqFormats.OfPath).FirstOrDefault(format => format != null);
        IsFormatHinted = Format == null && Hints?.Format != null;
        Format ??= Hints?.Format;

        if (Format == IqFormat.Sigmf)
        {
            string? whole = names.FirstOrDefault(SigmfMeta.HasBothFiles);
            Sigmf = new SigmfMeta(whole ?? names.FirstOrDefault(SigmfMeta.HasMeta) ?? path);
        }
    }

    /// <summary>The form, unless nothing but the file's start can tell.</summary>
    public IqFormat? Format { get; }

    public bool IsFormatGiven { get; }

    public bool IsFormatHinted { get; }

    public NameHints? Hints { get; }

    public SigmfMeta? Sigmf { get; }

    /// <summary>The file that holds the samples, which for SigMF need not be the one named.</summary>
    public string DataPath => Sigmf?.DataPath ?? _path;

    /// <summary>Every file of the recording. SigMF has two, even if its samples are read as bare ones.</summary>
    public string[] Files
    {
        get
        {
            if (Sigmf != null)
                return [_path, Sigmf.MetaPath, Sigmf.DataPath];

            bool isSigmfData = _path.EndsWith(SigmfMeta.DataExtension, StringComparison.OrdinalIgnoreCase);
            return isSigmfData ? [_path, SigmfMeta.MetaPathOf(_path)] : [_path];
        }
    }
}
