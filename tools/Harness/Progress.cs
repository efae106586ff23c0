using System.Diagnostics;

namespace OnboardDecoder.Harness;

/// <summary>Tells how far long work has come. Work that ends within a second shows nothing.</summary>
internal sealed class Progress(Terminal terminal) : IDisposable
{
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Lock _gate = new();
    private double _nextSeconds = 1;
    private int _shownLength;

    /// <summary>Call often. It throws once the user has interrupted.</summary>
    public void Report(long count, string unit, double? share)
    {
        terminal.Stop.ThrowIfCancellationRequested();
        lock (_gate)
        {
            double seconds = _clock.Elapsed.TotalSeconds;
            if (seconds < _nextSeconds)
                return;
            _nextSeconds = seconds + (terminal.IsInteractive ? 0.25 : 5);
            string text = $"{count:N0} {unit}{(share is double known ? $", {100 * known:F0}%" : "")}";
            Erase();
            terminal.Output.Flush();
            terminal.Messages.Write(terminal.IsInteractive ? text + '\r' : text + Environment.NewLine);
            _shownLength = terminal.IsInteractive ? text.Length : 0;
        }
    }

    public void Dispose() => Erase();

    private void Erase()
    {
        if (_shownLength > 0)
            terminal.Messages.Write(new string(' ', _shownLength) + '\r');
        _shownLength = 0;
    }
}
