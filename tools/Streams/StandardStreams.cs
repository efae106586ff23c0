namespace OnboardDecoder.Recordings;

/// <summary>A run's standard input, output and error.</summary>
/// <param name="OutputBytes">The bytes under <paramref name="Output"/>, or null if it takes only text.</param>
/// <param name="IsInteractive">Whether a person is watching the messages, so that progress may redraw one line.</param>
/// <param name="AreDescriptors">Whether these are the process's own descriptors, and not streams in memory.</param>
internal sealed record StandardStreams(
    Stream Input,
    TextWriter Output,
    Stream? OutputBytes,
    TextWriter Messages,
    bool IsInteractive,
    bool AreDescriptors
)
{
    public FileIdentity? InputIdentity => AreDescriptors ? FileIdentity.OfDescriptor(FileIdentity.StandardInput) : null;

    public FileIdentity? OutputIdentity =>
        AreDescriptors ? FileIdentity.OfDescriptor(FileIdentity.StandardOutput) : null;
}
