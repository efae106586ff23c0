using System.Collections.Concurrent;
using System.Diagnostics;

namespace OnboardDecoder.Bench;

/// <summary>
/// Reads a port on a thread of its own, so that a paused terminal neither delays the times of arrival nor holds up the
/// clients of a server.
/// </summary>
internal sealed class PortReader : IDisposable
{
    private const int ChunkBytes = 1 << 14;
    private const int MostWaitingChunks = 1 << 16;

    private static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LeastClockStep = TimeSpan.FromMilliseconds(250);

    private readonly BlockingCollection<Chunk> _chunks = new(MostWaitingChunks);
    private readonly CancellationTokenSource _stop;
    private readonly Task _reading;

    public PortReader(ILine line, KissServer? server, CancellationToken stop)
    {
        _stop = CancellationTokenSource.CreateLinkedTokenSource(stop);
        _reading = Task.Factory.StartNew(
            () => ReadUntilStopped(line, server),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    /// <summary>Waits for the next chunk, which is empty if the port is silent. Returns null once stopped.</summary>
    /// <exception cref="BoardException">The port has gone, and all that came before has been taken.</exception>
    public Chunk? Next()
    {
        if (_chunks.TryTake(out Chunk? chunk, Timeout.Infinite))
            return chunk;

        _reading.GetAwaiter().GetResult();
        return null;
    }

    public void Dispose()
    {
        _stop.Cancel();
        Task.WaitAny(_reading);
        _stop.Dispose();
        _chunks.Dispose();
    }

    /// <summary>A capture keeps whole milliseconds, and must replay with the very same times.</summary>
    private static DateTime ToWholeMilliseconds(DateTime time) =>
        time.AddTicks(-(time.Ticks % TimeSpan.TicksPerMillisecond));

    private void ReadUntilStopped(ILine line, KissServer? server)
    {
        byte[] buffer = new byte[ChunkBytes];
        var steadyClock = Stopwatch.StartNew();
        DateTime began = DateTime.UtcNow;
        try
        {
            _chunks.Add(new Chunk([], ToWholeMilliseconds(began), StartsClock: true), _stop.Token);
            while (!_stop.IsCancellationRequested)
            {
                byte[] bytes = buffer[..line.Read(buffer, LongestWait)];
                DateTime now = DateTime.UtcNow;
                DateTime beganByPresentClock = now - steadyClock.Elapsed;
                bool wasClockSet = (beganByPresentClock - began).Duration() > LeastClockStep;
                began = beganByPresentClock;

                server?.Publish(bytes);
                _chunks.Add(new Chunk(bytes, ToWholeMilliseconds(now), wasClockSet), _stop.Token);
            }
        }
        catch (OperationCanceledException)
        {
            // Stopping is how a recording ends.
        }
        finally
        {
            _chunks.CompleteAdding();
        }
    }

    /// <param name="StartsClock">Whether the port has just been opened, or the host's clock has been set.</param>
    internal sealed record Chunk(byte[] Bytes, DateTime Arrival, bool StartsClock);
}
