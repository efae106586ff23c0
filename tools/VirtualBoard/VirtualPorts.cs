using OnboardDecoder.Hal;

namespace OnboardDecoder.VirtualBoard;

/// <summary>A clock that moves only when it is set, or when the firmware sleeps.</summary>
public sealed class ManualClock : IClock
{
    public int Now { get; set; }

    public int Microseconds() => Now;

    public void Idle() => Now += RuntimeTick.Microseconds;
}

/// <summary>An output pin that counts its changes.</summary>
public sealed class VirtualPin : IPin
{
    public long Toggles { get; private set; }

    public bool IsHigh => Toggles % 2 == 1;

    public void Toggle() => Toggles++;
}

/// <summary>The desktop's heap says nothing about a board's, so it is reported as 0.</summary>
public sealed class UnknownHeap : IHeapGauge
{
    public int FreeBytes() => 0;
}
