using OnboardDecoder.Recordings;

namespace OnboardDecoder.Pipelines;

/// <summary>Opens the results that a user may or may not have asked for.</summary>
internal static class Outputs
{
    /// <summary>The verb's own rows, which go to standard output unless a file is named.</summary>
    public static OutputFile OpenRows(this RunContext run, string? path) => run.OpenGrowingOutput(path ?? "-");

    public static OutputFile? OpenOptionalRecording(this RunContext run, string? path) =>
        path == null ? null : run.OpenGrowingOutput(path);

    /// <summary>
    /// Opens the file that a plot will be saved to, so that a bad path is found before the work is done.
    /// </summary>
    public static OutputFile? OpenOptionalPicture(this RunContext run, string? path)
    {
        if (path == null)
            return null;

        bool isPipe = path == "-" || FileIdentity.OfPath(path) is { IsPlainFile: false };
        if (!isPipe && !Path.GetExtension(path).Equals(".png", StringComparison.OrdinalIgnoreCase))
            throw new InputException(path, "plots are PNG pictures. End the name in .png.");
        return run.OpenOutput(path);
    }
}
