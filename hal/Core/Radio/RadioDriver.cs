using System;

namespace OnboardDecoder.Hal;

/// <summary>
/// Starts and tunes the concentrator's radio, if it has one, and starts it again after any fault. It works in steps of
/// a few short SPI transfers, none of which waits or throws.
/// </summary>
public sealed class RadioDriver(RegisterBus bus, Counters counters)
{
    /// <summary>The lowest centre of a channel. The radio is tuned below it, and reaches down to 862 MHz.</summary>
    public const int LowestHertz = 863_000_000;

    /// <summary>The highest centre of a channel.</summary>
    public const int HighestHertz = 1_020_000_000;

    /// <summary>The first of LoRaWAN's default channels in Europe.</summary>
    public const int DefaultHertz = 868_100_000;

    /// <summary>The most gain, which is the default. Gains count from the radio's least.</summary>
    public const int MostGainDecibels = 78;

    /// <summary>Every gain is a multiple of this.</summary>
    public const int GainStepDecibels = 2;

    // The waits between steps, in microseconds. The short one covers the 5 ms that the radio needs after a reset.
    private const int ShortWait = 6_000;
    private const int WatchWait = 400_000;
    private const int RetryWait = 1_600_000;

    // The short waits that a busy bridge, a starting clock or a locking synthesiser is given.
    private const int MostShortWaits = 40;

    private const int TrustedWithComplement = (BridgeRegisters.Trusted ^ 0xFF) << 8 | BridgeRegisters.Trusted;
    private const int AnyReply = -1;
    private const int SignBitOfPair = 0x8000;
    private const int HertzInKilohertz = 1000;

    private Stage _stage;
    private int _shortWaits;
    private int _nextAccess;
    private int _expectedReply;
    private int _crystalMegahertz;
    private int _ifKilohertz;
    private int _clippedSlots;
    private int _statusAtLoss;

    // Where the radio last received, or 0 if it never has.
    private int _trustedHertz;

    /// <summary>What the next step does.</summary>
    private enum Stage
    {
        Probe,
        Reset,
        Wake,
        SetUp,
        CheckLock,
        Watch,
        Diagnose,
    }

    /// <summary>The centre of the channel.</summary>
    public int Hertz { get; private set; } = DefaultHertz;

    /// <summary>The gain, in dB above the radio's least.</summary>
    public int GainDecibels { get; private set; } = MostGainDecibels;

    private RadioState State
    {
        get => (RadioState)counters.Read(Counter.RadioState);
        set => counters.Set(Counter.RadioState, (int)value);
    }

    /// <summary>Has the next steps start the radio afresh, unless a value is out of range. Says whether.</summary>
    public bool TryTune(int hertz, int gainDecibels)
    {
        bool isGain = gainDecibels >= 0 && gainDecibels <= MostGainDecibels && gainDecibels % GainStepDecibels == 0;
        if (hertz < LowestHertz || hertz > HighestHertz || !isGain)
            return false;

        Hertz = hertz;
        GainDecibels = gainDecibels;
        if (State != RadioState.None)
            StartAgain();
        return true;
    }

    /// <summary>Takes one step, and returns the microseconds that must pass before the next.</summary>
    public int Step()
    {
        try
        {
            if (_stage == Stage.Probe)
                return Probe();

            int pair = bus.ReadPair(BridgeRegisters.Status);
            if (pair == TrustedWithComplement && _stage == Stage.Watch)
                return CountClippedSlots();

            int status = pair & 0xFF;
            if (pair >> 8 != (status ^ 0xFF) || (status & BridgeRegisters.Busy) != 0)
                return WaitOrGiveUp(RadioState.Unreachable);
            return Advance(status);
        }
        catch (Exception)
        {
            // The stage has not moved, so it is tried again. A mere probe for a bridge leaves no trace.
            if (State != RadioState.None)
                counters.Add(Counter.SpiExceptions, 1);
            return WatchWait;
        }
    }

    /// <summary>Takes the step of the present stage, now that the bridge is free.</summary>
    private int Advance(int status)
    {
        // In the first stage, a failure is that of an earlier attempt.
        if ((status & BridgeRegisters.Failed) != 0 && _stage != Stage.Reset)
            return NoteNoAnswer();

        return _stage switch
        {
            Stage.Reset => Ask(BridgeRegisters.Command, BridgeRegisters.ResetRadio, Stage.Wake),
            Stage.Wake => Enter(Stage.SetUp),
            Stage.SetUp => SetUp(),
            Stage.CheckLock => CheckLock(),
            Stage.Watch => NoteLostTrust(status),
            _ => Diagnose(),
        };
    }

    private int Probe()
    {
        // A bus that is stuck high shows every feature, so the bridge must also have a sound status.
        if ((bus.ReadPair(EnergyRegisters.Features) & EnergyRegisters.HasRadioBridge) == 0)
            return RetryWait;
        int pair = bus.ReadPair(BridgeRegisters.Status);
        if (pair >> 8 != (~pair & 0xFF))
            return RetryWait;

        if (State == RadioState.None || State == RadioState.Unreachable)
            State = RadioState.Starting;
        _nextAccess = 0;
        _expectedReply = AnyReply;
        return Ask(BridgeRegisters.Command, BridgeRegisters.Distrust, Stage.Reset);
    }

    /// <summary>Checks the last access if it was a read, and starts the next.</summary>
    private int SetUp()
    {
        if (_expectedReply != AnyReply && ReadReply() != _expectedReply)
            return GiveUp(RadioState.Unresponsive);
        if (_nextAccess == Sx1257.Accesses)
            return Ask(BridgeRegisters.Access, Sx1257.Status, Stage.CheckLock);

        if (_nextAccess == Sx1257.FirstAccessWithClock)
        {
            _ifKilohertz = ReadIfKilohertz();
            _crystalMegahertz = ReadMegahertz();
            if (_crystalMegahertz != 32 && _crystalMegahertz != 36)
                return WaitOrGiveUp(RadioState.NoClock);
        }

        // A read is given its value too, so that it does no harm if a flipped bit turns it into a write.
        int access = Sx1257.AccessAt(_nextAccess);
        int tuningHertz = Hertz - _ifKilohertz * HertzInKilohertz;
        int value = Sx1257.ValueAt(_nextAccess, tuningHertz, GainDecibels, _crystalMegahertz);
        bus.Write(BridgeRegisters.Value, value);
        bus.Write(BridgeRegisters.Access, access);
        _expectedReply = (access & Sx1257.WriteBit) == 0 ? value : AnyReply;
        _nextAccess++;
        return Enter(Stage.SetUp);
    }

    private int CheckLock()
    {
        int radioStatus = ReadReply();
        if (!Sx1257.IsLocked(radioStatus))
        {
            bus.Write(BridgeRegisters.Access, Sx1257.Status);
            return WaitOrGiveUp(RadioState.NoLock);
        }

        // These two have no check of their own, and one wrong bit in either would have mistuned the radio.
        if (_ifKilohertz != ReadIfKilohertz() || _crystalMegahertz != ReadMegahertz())
            return GiveUp(RadioState.Unresponsive);

        // From here on the bridge reads that status by itself, and blanks the slots if it changes.
        bool isRetuned = _trustedHertz != 0 && _trustedHertz != Hertz;
        _clippedSlots = bus.ReadPair(EnergyRegisters.ClippedSlots);
        bus.Write(BridgeRegisters.Value, radioStatus);
        bus.Write(BridgeRegisters.Command, isRetuned ? BridgeRegisters.TrustRetuned : BridgeRegisters.Trust);
        _trustedHertz = Hertz;
        State = RadioState.Receiving;
        return Enter(Stage.Watch);
    }

    private int CountClippedSlots()
    {
        _shortWaits = 0;
        int count = bus.ReadPair(EnergyRegisters.ClippedSlots);
        if (count == _clippedSlots)
            return WatchWait;

        // The count has no check of its own, so a new value is believed only if it is read twice.
        if (count == bus.ReadPair(EnergyRegisters.ClippedSlots))
        {
            counters.Add(Counter.SlotsClipped, (count - _clippedSlots) & 0xFF);
            _clippedSlots = count;
        }

        return WatchWait;
    }

    private int NoteLostTrust(int status)
    {
        // Without a cause, it was the concentrator that was reset, and its own driver counts that.
        if (status == 0)
            return StartAgain();

        _statusAtLoss = status;
        return Ask(BridgeRegisters.Access, Sx1257.Mode, Stage.Diagnose);
    }

    /// <summary>A radio that resets loses its clock and its lock too. Only its mode tells that apart.</summary>
    private int Diagnose()
    {
        if (ReadReply() != Sx1257.ReceiveMode)
            counters.Add(Counter.RadioResets, 1);
        else if ((_statusAtLoss & BridgeRegisters.ClockStopped) != 0)
            counters.Add(Counter.RadioClockStops, 1);
        else
            counters.Add(Counter.RadioLockLosses, 1);
        return StartAgain();
    }

    private int NoteNoAnswer()
    {
        // A radio that does not answer its reset is not fitted, which is no fault.
        if (_stage == Stage.Wake)
            return GiveUp(RadioState.Absent);

        counters.Add(Counter.RadioBusErrors, 1);
        return StartAgain();
    }

    private int WaitOrGiveUp(RadioState cause)
    {
        _shortWaits++;
        return _shortWaits <= MostShortWaits ? ShortWait : GiveUp(cause);
    }

    private int GiveUp(RadioState cause)
    {
        if (cause != RadioState.Absent && cause != RadioState.Unreachable)
            counters.Add(Counter.RadioFailedStarts, 1);
        State = cause;
        Enter(Stage.Probe);
        return RetryWait;
    }

    private int StartAgain()
    {
        State = RadioState.Starting;
        return Enter(Stage.Probe);
    }

    private int Ask(int address, int value, Stage next)
    {
        bus.Write(address, value);
        return Enter(next);
    }

    private int Enter(Stage next)
    {
        _stage = next;
        _shortWaits = 0;
        return ShortWait;
    }

    private int ReadReply() => bus.ReadPair(BridgeRegisters.Reply) & 0xFF;

    private int ReadMegahertz() => bus.ReadPair(BridgeRegisters.Megahertz) & 0xFF;

    /// <summary>A cast would not give the sign, because nanoCLR keeps its operand unsigned.</summary>
    private int ReadIfKilohertz() => (bus.ReadPair(EnergyRegisters.RadioIf) ^ SignBitOfPair) - SignBitOfPair;
}
