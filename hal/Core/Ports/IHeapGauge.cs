namespace OnboardDecoder.Hal;

/// <summary>The state of the managed heap.</summary>
public interface IHeapGauge
{
    /// <summary>Free bytes. The call may run a collection, so it belongs between slots.</summary>
    int FreeBytes();
}
