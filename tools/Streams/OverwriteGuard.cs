namespace OnboardDecoder.Recordings;

/// <summary>Refuses a run that would write over one of its inputs, or write two outputs to one place.</summary>
/// <param name="standardInput">What "-" is as an input, if that is known.</param>
/// <param name="standardOutput">What "-" is as an output, if that is known.</param>
internal sealed class OverwriteGuard(FileIdentity? standardInput, FileIdentity? standardOutput)
{
    public void Check(IEnumerable<string?> inputs, IEnumerable<string?> outputs)
    {
        HashSet<object> taken = [.. inputs.Select(path => PlaceOf(path, standardInput)).OfType<object>()];
        foreach (string? output in outputs)
        {
            if (PlaceOf(output, standardOutput) is object place && !taken.Add(place))
            {
                string name = output == "-" ? "standard output" : output!;
                throw new InputException(name, "this file is already an input or another output. Choose another name.");
            }
        }
    }

    /// <summary>
    /// Something that is equal for all names of one plain file: its identity or, if it does not exist yet, its final
    /// path. It is null for a pipe or a device, which holds nothing that could be lost.
    /// </summary>
    private static object? PlaceOf(string? path, FileIdentity? dash)
    {
        if (string.IsNullOrEmpty(path))
            return null;

        FileIdentity? identity = path == "-" ? dash : FileIdentity.OfPath(path);
        if (identity != null)
            return identity.Value.IsPlainFile ? identity : null;
        return path == "-" ? null : Links.FinalPath(path);
    }
}
