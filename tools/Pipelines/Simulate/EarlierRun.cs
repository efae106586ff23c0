using OnboardDecoder.Recordings;

namespace OnboardDecoder.Pipelines;

/// <summary>
/// The files that an earlier simulation left in a folder. Those that the new run does not replace would seem to belong
/// to it, so they are renamed. They are not deleted, since nothing proves that they are not the user's own.
/// </summary>
internal sealed class EarlierRun
{
    private const string RetiredSuffix = ".old";

    private readonly string _folder;
    private readonly string[] _replaced;
    private readonly string[] _stale;

    /// <summary>Looks at the folder, before the files of the new run are put in it.</summary>
    public EarlierRun(string folder, IReadOnlyList<string> newNames)
    {
        _folder = folder;
        _replaced = [.. newNames.Where(Exists)];
        _stale = [.. OptionalNames().Except(newNames).Where(Exists)];
    }

    /// <summary>Renames the stale files, and returns a sentence for each kind of change to the folder.</summary>
    public List<string> Retire()
    {
        List<string> notes = [];
        if (_replaced.Length > 0)
            notes.Add($"Replaced an earlier run in {_folder}: {string.Join(", ", _replaced)}.");
        foreach (string name in _stale)
        {
            string retiredName = FreeNameFor(name);
            File.Move(PathOf(name), PathOf(retiredName));
            notes.Add($"Renamed {name} to {retiredName}, since it does not describe this run.");
        }

        return notes;
    }

    /// <summary>The files that an earlier run may have written beyond those that every run writes.</summary>
    private List<string> OptionalNames()
    {
        bool holdsARun = Exists(RunFiles.Matrix) || Exists(RunFiles.Truth);
        if (!holdsARun)
            return [];

        // A simulated recording comes with its payloads. One without them is the user's, and stays as it is.
        List<string> names = [RunFiles.Known, RunFiles.Headerless, RunFiles.Payloads];
        if (Exists(RunFiles.Payloads))
            names.AddRange(Enum.GetValues<IqFormat>().SelectMany(IqWriter.FileNames));
        return names;
    }

    private string FreeNameFor(string name)
    {
        string candidate = name + RetiredSuffix;
        for (int number = 2; Path.Exists(PathOf(candidate)); number++)
            candidate = $"{name}{RetiredSuffix}{number}";
        return candidate;
    }

    private bool Exists(string name) => File.Exists(PathOf(name));

    private string PathOf(string name) => Path.Combine(_folder, name);
}
