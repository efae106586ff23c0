namespace OnboardDecoder.VirtualBoard;

/// <summary>The tick of a board's runtime, which is the least time that it can sleep.</summary>
internal static class RuntimeTick
{
    public const int Milliseconds = 10;

    public const int Microseconds = 1000 * Milliseconds;
}
