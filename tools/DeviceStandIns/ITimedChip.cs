namespace OnboardDecoder.DeviceStandIns;

/// <summary>A virtual chip whose time can pass inside a call, so that it can sleep.</summary>
public interface ITimedChip : IVirtualChip
{
    /// <summary>Moves the clock and the world on. Whatever the host sends meanwhile is lost.</summary>
    void PassDeaf(long microseconds);
}
