using OnboardDecoder.Hal;

namespace OnboardDecoder.VirtualBoard;

/// <summary>A clock that advances as the firmware executes its instructions, and as it sleeps.</summary>
internal sealed class PacedClock(BoardSpeed speed) : IClock
{
    // The tick of a board's runtime, which is the least that it can sleep.
    private const int SleepMicroseconds = 10_000;

    private long _sleptMicroseconds;

    public long Now => speed.BusyMicroseconds + _sleptMicroseconds;

    public int Microseconds() => (int)Now;

    public void Idle() => _sleptMicroseconds += SleepMicroseconds;
}
