using OnboardDecoder.Recordings;

namespace OnboardDecoder.Harness;

internal sealed class Progress(Terminal terminal) : IDisposable
{
    private readonly ProgressLine _line = new(terminal.Streams, terminal.Stop);

    public void Report(long count, string unit, double? share) => _line.Report(count, unit, share);

    public void Dispose() => _line.Dispose();
}
