namespace OnboardDecoder.Ground;

/// <summary>Why a board runs a smaller memory plan than its image asked for.</summary>
/// <param name="FreeBytes">The heap that was free at boot.</param>
/// <param name="NeededBytes">The heap that the image's own plan needs.</param>
public sealed record HeapShortfall(uint FreeBytes, uint NeededBytes)
{
    public string Describe() =>
        $"The board has fallen back to a smaller memory plan: its image needs {NeededBytes:N0} bytes of heap, "
        + $"and {FreeBytes:N0} were free.";
}
