namespace OnboardDecoder.Ground;

/// <summary>The firmware cannot go on, and is about to restart the board.</summary>
/// <param name="FreeBytes">The free heap, or 0 if that is not known.</param>
/// <param name="NeededBytes">The heap that the firmware needs, or 0 if memory is not the cause.</param>
public sealed record Failure(string Reason, uint FreeBytes, uint NeededBytes) : Telemetry
{
    public string Describe()
    {
        string free = FreeBytes == 0 ? "" : $" {FreeBytes:N0} bytes of heap were free.";
        string needed = NeededBytes == 0 ? "" : $" It needs {NeededBytes:N0}.";
        return $"The firmware has failed, and restarts the board: {Reason.TrimEnd('.')}.{free}{needed}";
    }
}
