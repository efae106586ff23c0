using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// A channel's concentrator, with a copy of each slot sent to the host for as long as the link has room.
/// </summary>
internal sealed class RecordedSource(
    int channel,
    ConcentratorDriver source,
    DecoderSettings settings,
    MemoryPlan plan,
    PacketQueue queue,
    Counters counters
) : IFlagSource
{
    // The packet's body. The flags follow as a record has them.
    private const int Status = Packets.Body;
    private const int SlotHigh = Status + 1;
    private const int SlotLow = SlotHigh + 1;
    private const int Columns = SlotLow + 1;
    private const int Flags = Columns + 1;

    // Frames matter more than their flags, so flags may fill no more than this part of the queue.
    private const int PartOfQueue = 4;

    private readonly ushort[] _packet = new ushort[Flags + SlotRecord.FlagWords(plan.Columns) + Packets.CrcWords];

    public bool Poll() => source.Poll();

    public ushort[]? Read()
    {
        ushort[]? record = source.Read();
        if (record == null)
            return null;

        if (queue.Length > plan.QueueBytes / PartOfQueue)
            counters.Add(Counter.SlotsNotRecorded, 1);
        else
            Send(record);
        return record;
    }

    private void Send(ushort[] record)
    {
        int flagWords = SlotRecord.FlagWords(settings.Columns);
        _packet[Status] = (ushort)(record[SlotRecord.Status] & SlotRecord.StatusBits);
        _packet[SlotHigh] = record[SlotRecord.CounterHigh];
        _packet[SlotLow] = record[SlotRecord.CounterLow];
        _packet[Columns] = (ushort)settings.Columns;
        Array.Copy(record, SlotRecord.Flags, _packet, Flags, flagWords);
        queue.Send(Apid.Flags, channel, _packet, Flags + flagWords, detections: 0);
    }
}
