using OnboardDecoder.Recordings;

namespace OnboardDecoder.Harness;

/// <summary>
/// A verb's surroundings: results go to <paramref name="Output"/>, and everything else to <paramref name="Messages"/>.
/// </summary>
/// <param name="IsInteractive">Whether a person is watching the messages, so that progress may redraw one line.</param>
/// <param name="Stop">Signalled by Ctrl+C.</param>
public sealed record Terminal(
    Stream Input,
    TextWriter Output,
    TextWriter Messages,
    bool IsInteractive,
    CancellationToken Stop
)
{
    /// <summary>
    /// Whether the streams are the process's own, so that the operating system can be asked about them.
    /// </summary>
    internal bool IsTheProcess { get; init; }

    internal StandardStreams Streams =>
        new(Input, Output, (Output as StreamWriter)?.BaseStream, Messages, IsInteractive, IsTheProcess);

    public InputFile Open(string path) => InputFile.Open(path, Input);
}
