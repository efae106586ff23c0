using OnboardDecoder.Hal;

namespace OnboardDecoder.VirtualBoard;

/// <summary>A clock that advances as the firmware executes its instructions, and as it sleeps.</summary>
internal sealed class PacedClock(BoardSpeed speed) : IClock
{
    private long _sleptMicroseconds;

    public long Now => speed.BusyMicroseconds + _sleptMicroseconds;

    public int Microseconds() => (int)Now;

    public void Idle() => Pass(RuntimeTick.Microseconds);

    public void Pass(int microseconds) => _sleptMicroseconds += microseconds;
}
