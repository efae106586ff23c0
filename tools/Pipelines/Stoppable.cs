using OnboardDecoder.Recordings;

namespace OnboardDecoder.Pipelines;

/// <summary>
/// Makes a source end, as if at the end of its file, when the run is stopped. Whatever reads it then finishes the
/// frames under way in its usual manner.
/// </summary>
internal static class Stoppable
{
    public static IRowSource Until(this IRowSource source, CancellationToken stop) => new Rows(source, stop);

    public static IIqSource Until(this IIqSource source, CancellationToken stop) => new Samples(source, stop);

    /// <summary>Ctrl+C also ends the program that feeds a pipe, and that may leave half a row in it.</summary>
    private static bool IsCausedBy(Exception error, CancellationToken stop) =>
        stop.IsCancellationRequested && error is (OperationCanceledException or InputException);

    private sealed class Rows(IRowSource source, CancellationToken stop) : IRowSource
    {
        public int Columns => source.Columns;

        public bool Read(Span<ushort> row)
        {
            try
            {
                return !stop.IsCancellationRequested && source.Read(row);
            }
            catch (Exception error) when (IsCausedBy(error, stop))
            {
                return false;
            }
        }
    }

    private sealed class Samples(IIqSource source, CancellationToken stop) : IIqSource
    {
        public double SampleRate => source.SampleRate;

        public int Read(Span<float> i, Span<float> q)
        {
            try
            {
                return stop.IsCancellationRequested ? 0 : source.Read(i, q);
            }
            catch (Exception error) when (IsCausedBy(error, stop))
            {
                return 0;
            }
        }
    }
}
