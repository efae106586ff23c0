using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>Holds one slot that came over the link, until the output of the one before has left.</summary>
internal sealed class InjectedSource(int maxColumns, PacketQueue queue) : IFlagSource
{
    private readonly ushort[] _record = new ushort[SlotRecord.Words(maxColumns)];

    internal bool IsWaiting { get; private set; }

    public bool Poll() => IsWaiting && queue.IsEmpty;

    public ushort[] Read()
    {
        IsWaiting = false;
        return _record;
    }

    internal void Load(ushort[] packet, int columns)
    {
        _record[SlotRecord.Status] = packet[CommandBodies.InjectedStatus];
        _record[SlotRecord.CounterHigh] = packet[CommandBodies.InjectedSlotHigh];
        _record[SlotRecord.CounterLow] = packet[CommandBodies.InjectedSlotLow];
        Array.Copy(packet, CommandBodies.InjectedFlags, _record, SlotRecord.Flags, SlotRecord.FlagWords(columns));
        IsWaiting = true;
    }
}
