using OnboardDecoder.Firmware;

namespace OnboardDecoder.Bench;

/// <summary>
/// Wakes a board that is in its low-power mode. Such a board is deaf but for a moment after each sleep, and stays awake
/// if it hears anything then. So while a command goes unanswered, bytes that mean nothing are sent in quick succession.
/// </summary>
internal sealed class WakeCall(ILine line)
{
    // Two bytes fall into the moment in which a board listens.
    private static readonly TimeSpan Interval = TimeSpan.FromMicroseconds(LowPower.ListenMicroseconds) * 0.4;

    // A board that is awake has answered before the call begins. The call outlasts the longest sleep. So does the pause
    // before the next, since a slow UART passes bytes on only when the line has fallen quiet.
    private static readonly TimeSpan CallBegins = TimeSpan.FromSeconds(0.3);
    private static readonly TimeSpan CallEnds = TimeSpan.FromSeconds(1.3);
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(2);

    private static readonly TimeSpan SurelyAwakeFor = TimeSpan.FromMicroseconds(LowPower.HostMicroseconds) / 2;
    private static readonly byte[] EmptyFrame = [Packets.FrameEnd];

    private TimeSpan _awakeUntil = TimeSpan.MinValue;
    private TimeSpan? _unansweredSince;
    private TimeSpan _nextByte;

    /// <summary>How soon <see cref="Continue"/> must be called again, or null if no call is under way.</summary>
    public TimeSpan? LongestWait => _unansweredSince == null ? null : Interval / 4;

    public bool MayBeAsleep(TimeSpan now) => now > _awakeUntil;

    public void NoteCommand(TimeSpan now)
    {
        if (MayBeAsleep(now))
            _unansweredSince ??= now;
    }

    public void NoteReply(TimeSpan now)
    {
        _unansweredSince = null;
        _awakeUntil = now + SurelyAwakeFor;
    }

    /// <summary>Sends the next byte, if one is due.</summary>
    public void Continue(TimeSpan now)
    {
        if (_unansweredSince is not TimeSpan since || now < _nextByte)
            return;

        var intoPeriod = TimeSpan.FromTicks((now - since).Ticks % Period.Ticks);
        if (intoPeriod < CallBegins || intoPeriod > CallEnds)
            return;

        line.Write(EmptyFrame);
        _nextByte = now + Interval;
    }
}
