namespace OnboardDecoder.Pipelines;

/// <summary>
/// Tells a quiet channel from one with signals, so that a run that found nothing can say which it was.
/// </summary>
internal static class BusyShare
{
    // Twice what noise alone sets.
    private const double ShareOfSignals = 0.01;

    public static bool ShowsSignals(long busyCells, long cells) => busyCells > ShareOfSignals * cells;
}
