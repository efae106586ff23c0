using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// The low-power mode. When a step finds nothing to do, the chip sleeps while the concentrator's FIFO fills, and the
/// next steps work off that batch of slots.
/// </summary>
internal sealed class Sleeper(BoardPorts board, DecoderBank bank, Chores chores, PacketQueue queue)
{
    /// <summary>The most slots to sleep for, or 0 if the mode is off.</summary>
    internal int Slots;

    /// <summary>Set whenever bytes come from the host.</summary>
    internal bool HasHeardHost;

    private readonly IClock _clock = board.Clock;
    private readonly IPower? _power = board.Power;
    private int _wokeAt = board.Clock.Microseconds();
    private int _sleptMicroseconds;

    // The chip stays awake for so long from that moment.
    private int _listeningSince = board.Clock.Microseconds();
    private int _listeningMicroseconds = LowPower.ListenMicroseconds;

    /// <summary>Changes nothing, unless it returns <see cref="ReplyStatus.Done"/>.</summary>
    internal ReplyStatus Choose(int slots)
    {
        if (slots < 0 || slots > LowPower.MostSlots)
            return ReplyStatus.OutOfRange;
        if (slots != 0 && _power == null)
            return ReplyStatus.WrongState;
        Slots = slots;
        return ReplyStatus.Done;
    }

    /// <summary>Sleeps if it may, and says whether it did. The mode must be on, and the last step idle.</summary>
    internal bool TrySleep()
    {
        int now = _clock.Microseconds();
        if (IsListening(now) || !CanBeSpared())
            return false;

        _sleptMicroseconds = NextSleep(awakeMicroseconds: now - _wokeAt);
        bank.Pacer.NoteSleep(now, _sleptMicroseconds);
        _power!.Sleep(_sleptMicroseconds);
        _wokeAt = _clock.Microseconds();
        Listen(_wokeAt, LowPower.ListenMicroseconds);
        return true;
    }

    private void Listen(int now, int microseconds)
    {
        _listeningSince = now;
        _listeningMicroseconds = microseconds;
    }

    private bool IsListening(int now)
    {
        if (HasHeardHost)
            Listen(now, LowPower.HostMicroseconds);
        HasHeardHost = false;

        // After half the clock's range, the difference is negative.
        int listened = now - _listeningSince;
        return listened >= 0 && listened < _listeningMicroseconds;
    }

    /// <summary>Whether nothing would be lost or held up by a sleep, but for the slots that are to come.</summary>
    private bool CanBeSpared()
    {
        bool servesHost = bank.Source == FlagSource.Link || bank.IsRecording;
        if (servesHost || chores.IsHurried || !queue.IsEmpty || _power!.IsSending)
            return false;

        // Behind a faulty bus, the FIFO only seems to be empty.
        return bank.IsBusSound();
    }

    /// <summary>
    /// A sleep and its batch should together take <see cref="Slots"/>, so the sleep shrinks by the share of the time
    /// that the chip was last awake. A busy board thus keeps the FIFO's room for its dear slots. That costs no power,
    /// since it only sleeps the more often.
    /// </summary>
    private int NextSleep(int awakeMicroseconds)
    {
        if (awakeMicroseconds <= 0)
            return DataRates.SlotMicroseconds;

        long longest = Slots * DataRates.SlotMicroseconds;
        long cycle = (long)_sleptMicroseconds + awakeMicroseconds;
        long sleep = longest * _sleptMicroseconds / cycle;
        return sleep < DataRates.SlotMicroseconds ? DataRates.SlotMicroseconds : (int)sleep;
    }
}
