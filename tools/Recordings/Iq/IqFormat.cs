namespace OnboardDecoder.Recordings;

/// <summary>The forms of an IQ file. The first four are bare samples, I before Q, little-endian.</summary>
public enum IqFormat
{
    Cu8,
    Cs8,
    Cs16,
    Cf32,
    Wav,
    Sigmf,
    Sdriq,
}

internal static class IqFormats
{
    public const string GzipExtension = ".gz";

    /// <summary>The forms that hold samples and nothing else.</summary>
    public static readonly IqFormat[] Bare = [IqFormat.Cf32, IqFormat.Cs16, IqFormat.Cu8, IqFormat.Cs8];

    /// <summary>The form's name on the command line.</summary>
    public static string Label(this IqFormat format) => format.ToString().ToLowerInvariant();

    /// <summary>The form that a file's extension stands for, or null if it is none that is known.</summary>
    public static IqFormat? OfPath(string path) =>
        Path.GetExtension(WithoutGzip(path)).ToLowerInvariant() switch
        {
            ".cu8" => IqFormat.Cu8,
            ".cs8" or ".ci8" => IqFormat.Cs8,
            ".cs16" or ".ci16" or ".sc16" => IqFormat.Cs16,
            ".cf32" or ".fc32" or ".cfile" => IqFormat.Cf32,
            ".wav" => IqFormat.Wav,
            ".sdriq" => IqFormat.Sdriq,
            SigmfMeta.DataExtension or SigmfMeta.MetaExtension => IqFormat.Sigmf,
            ".sigmf" => throw new InputException(
                path,
                "this is a SigMF archive. Unpack it with tar, and name the .sigmf-meta file."
            ),
            _ => null,
        };

    public static string WithoutGzip(string path) =>
        path.EndsWith(GzipExtension, StringComparison.OrdinalIgnoreCase) ? path[..^GzipExtension.Length] : path;
}
