using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>Times the slots, and sends the counters at a steady pace whether or not slots arrive.</summary>
internal sealed class Housekeeper(BoardPorts board, DecoderSettings settings, PacketQueue queue, Counters counters)
{
    private const int PeriodMicroseconds = 64 * DataRates.SlotMicroseconds;

    // The packet's body, in which each value takes two words.
    private const int MeanTime = Packets.Body;
    private const int WorstTime = Packets.Body + 2;
    private const int FreeHeap = Packets.Body + 4;
    private const int FirstCounter = Packets.Body + 6;

    // Slotted decoding with the settings of boot neither sheds nor records. Its packet leaves out the later counters,
    // which are all zero, and the cost of sending them.
    private const int SlottedCounters = (int)Counter.SlotsShed;

    // The radio's counters are left out in the same way, until a concentrator with a bridge to one has been seen.
    private const int CountersWithoutRadio = (int)Counter.RadioState;

    /// <summary>The clock's reading at which the next packet is due.</summary>
    internal int NextDue = board.Clock.Microseconds() + PeriodMicroseconds;

    private readonly ushort[] _packet = new ushort[FirstCounter + 2 * Counters.Count + Packets.CrcWords];
    private readonly IHeapGauge _heap = board.Heap;
    private int _timedSlots;
    private int _totalMicroseconds;
    private int _worstMicroseconds;

    internal void RecordSlot(int microseconds)
    {
        _timedSlots++;
        _totalMicroseconds += microseconds;
        if (microseconds > _worstMicroseconds)
            _worstMicroseconds = microseconds;
        if (microseconds > DataRates.SlotMicroseconds)
            counters.Add(Counter.Overruns, 1);
    }

    /// <summary>
    /// Takes the reading that packets repeat from now on. On a board it runs a full collection, so it is never done
    /// unasked once slots are being decoded.
    /// </summary>
    internal void MeasureHeap() => Packets.WriteInt(_packet, FreeHeap, _heap.FreeBytes());

    internal void SendPeriodic(int now)
    {
        NextDue = now + PeriodMicroseconds;
        Send();
    }

    /// <summary>Queues a packet. Its slot times cover the slots since the one before.</summary>
    internal void Send()
    {
        ushort[] packet = _packet;
        Packets.WriteInt(packet, MeanTime, _timedSlots == 0 ? 0 : _totalMicroseconds / _timedSlots);
        Packets.WriteInt(packet, WorstTime, _worstMicroseconds);
        int count = CountersInUse();
        counters.Write(packet, FirstCounter, count);
        queue.Send(Apid.Housekeeping, count, packet, FirstCounter + 2 * count, detections: 0);
        ForgetTimes();
    }

    internal void ForgetTimes()
    {
        _timedSlots = 0;
        _totalMicroseconds = 0;
        _worstMicroseconds = 0;
    }

    private int CountersInUse()
    {
        if (counters.Read(Counter.RadioState) != (int)RadioState.None)
            return Counters.Count;
        return settings.IsAir || counters.Read(Counter.ChangesSinceBoot) != 0 ? CountersWithoutRadio : SlottedCounters;
    }
}
