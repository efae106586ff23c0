using System.Diagnostics;

namespace OnboardDecoder.Recordings;

/// <summary>Tells how far long work has come. Work that ends within a second shows nothing.</summary>
internal sealed class ProgressLine(StandardStreams standard, CancellationToken stop) : IDisposable
{
    private const double QuietSeconds = 1;
    private const double SecondsBetweenRedraws = 0.25;
    private const double SecondsBetweenLogLines = 5;

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Lock _gate = new();
    private double _nextSeconds = QuietSeconds;
    private int _shownLength;

    /// <summary>For work that is abandoned when the run is stopped. Call it often.</summary>
    /// <exception cref="OperationCanceledException">The run was stopped.</exception>
    public void Report(long count, string unit, double? share)
    {
        stop.ThrowIfCancellationRequested();
        Show(count, unit, share);
    }

    /// <summary>For work that winds down by itself when the run is stopped.</summary>
    public void Show(long count, string unit, double? share)
    {
        lock (_gate)
        {
            double seconds = _clock.Elapsed.TotalSeconds;
            if (seconds < _nextSeconds || stop.IsCancellationRequested)
                return;

            _nextSeconds = seconds + (standard.IsInteractive ? SecondsBetweenRedraws : SecondsBetweenLogLines);
            string percent = share is double known ? $", {100 * known:F0}%" : "";
            Draw($"{count:N0} {unit}{percent}");
        }
    }

    public void Dispose() => Erase();

    private void Draw(string text)
    {
        Erase();
        standard.Output.Flush();
        if (!standard.IsInteractive)
        {
            standard.Messages.WriteLine(text);
            return;
        }

        standard.Messages.Write(text + '\r');
        _shownLength = text.Length;
    }

    private void Erase()
    {
        if (_shownLength > 0)
            standard.Messages.Write(new string(' ', _shownLength) + '\r');
        _shownLength = 0;
    }
}
