using OnboardDecoder.Recordings;

namespace OnboardDecoder.Harness;

/// <summary>A verb's surroundings: results go to <paramref name="Output"/>, and everything else to <paramref name="Messages"/>.</summary>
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
    public InputFile Open(string path) => InputFile.Open(path, Input);
}
