using OnboardDecoder.Hal;
using static OnboardDecoder.Hal.BridgeRegisters;

namespace OnboardDecoder.VirtualBoard;

/// <summary>
/// The part of an <see cref="EmulatedConcentrator"/> that serves a radio. Its accesses take no time, and it watches the
/// radio once a slot.
/// </summary>
internal sealed class EmulatedRadioBridge
{
    private int _status;
    private int _access;
    private int _value;
    private int _reply;
    private int _clippedSlots;

    // The status bits of the slot under way.
    private int _slotStatus = SlotRecord.Blank;

    /// <summary>The radio that is plugged in, if any is.</summary>
    public EmulatedRadio? Radio { get; set; }

    /// <summary>How far the channel's centre lies above the radio's tuning.</summary>
    public int IfKilohertz { get; init; } = 125;

    /// <summary>While this is set, no slot is blank. It clears itself once the radio has been started.</summary>
    public bool IsLeavingOutBoot { get; set; }

    public bool IsTrusted => _status == Trusted;

    private int ClockMegahertz => Radio?.Megahertz ?? 0;

    /// <summary>A reset of the concentrator, which the radio does not notice.</summary>
    public void Reset()
    {
        _status = 0;
        _clippedSlots = 0;
        _slotStatus = SlotRecord.Blank;
    }

    /// <summary>Returns the status bits that the radio gives to the record of the slot that ends now.</summary>
    public int EndSlot()
    {
        if (IsLeavingOutBoot)
        {
            IsLeavingOutBoot = !IsTrusted;
            _slotStatus = 0;
            return 0;
        }

        if (IsTrusted)
            Watch();
        if (Radio is { IsClipping: true })
            _clippedSlots++;

        int untrusted = IsTrusted ? 0 : SlotRecord.Blank;
        int ended = _slotStatus | untrusted;
        _slotStatus = untrusted;
        return ended;
    }

    public int Read(int address) =>
        address switch
        {
            Status => _status,
            Status + 1 => _status ^ 0xFF,
            Reply => _reply,
            Megahertz => ClockMegahertz,
            EnergyRegisters.ClippedSlots => _clippedSlots & 0xFF,
            EnergyRegisters.RadioIf => IfKilohertz & 0xFF,
            EnergyRegisters.RadioIf + 1 => IfKilohertz >> 8 & 0xFF,
            _ => 0,
        };

    public void Write(int address, int value)
    {
        if (IsTrusted && (address, value) != (Command, Distrust))
            return;

        switch (address)
        {
            case Value:
                _value = value;
                break;
            case Access:
                _access = value;
                _status = TryAccess() ? 0 : Failed;
                break;
            case Command:
                Obey(value);
                break;
        }
    }

    private void Obey(int command)
    {
        switch (command)
        {
            case Distrust:
                _status &= ~Trusted;
                _slotStatus |= SlotRecord.Blank;
                break;
            case ResetRadio:
                Radio?.Reset();
                _status = Radio == null ? Failed : 0;
                break;
            case Trust or TrustRetuned:
                _status = ClockMegahertz == 0 ? ClockStopped : Trusted;
                _slotStatus |= command == TrustRetuned ? SlotRecord.Restart : 0;
                break;
        }
    }

    private void Watch()
    {
        if (ClockMegahertz == 0)
            _status = ClockStopped;
        else if (TryAccess() && _reply != _value)
            _status = ReplyChanged;
    }

    private bool TryAccess()
    {
        _reply = Radio?.Exchange(_access, _value) ?? 0;
        return Radio != null;
    }
}
