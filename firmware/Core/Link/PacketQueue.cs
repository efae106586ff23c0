using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>The fixed transmit queue. A packet goes in whole or is dropped and counted.</summary>
internal sealed class PacketQueue(ISerialLink link, MemoryPlan plan, Crc16 crc, Counters counters)
{
    /// <summary>
    /// Room that detections may not use, so that the housekeeping which reports their loss still fits.
    /// </summary>
    internal const int ReservedBytes = 512;

    // A link that takes nothing for so many idle spells, or a second in all, has stalled.
    private const int MostIdleSpells = 100;

    private readonly byte[] _bytes = new byte[plan.QueueBytes];
    private readonly int[] _sequenceCounts = new int[Apid.Failure - Apid.Matches + 1];
    private int _length;

    internal bool IsEmpty => _length == 0;

    /// <summary>The bytes that wait for the link.</summary>
    internal int Length => _length;

    /// <summary>How many packets of detections have been numbered so far, in the bits of a sequence count.</summary>
    internal int DetectionPackets => _sequenceCounts[0] + _sequenceCounts[Apid.Frames - Apid.Matches];

    /// <summary>While set, packets are framed, so that they cost what they would, and then forgotten.</summary>
    internal bool IsMuted;

    /// <summary>
    /// Queues a packet whose body ends before <paramref name="end"/>, and that carries so many
    /// <paramref name="detections"/>.
    /// </summary>
    internal void Send(Apid apid, int subject, ushort[] packet, int end, int detections)
    {
        int kind = apid - Apid.Matches;
        int count = _sequenceCounts[kind];
        int length = _length;
        int reserved = detections == 0 ? 0 : ReservedBytes;
        if (reserved + length + Packets.WorstFrameBytes(end) <= _bytes.Length)
        {
            length = PacketFramer.Frame(crc, (int)apid, count, subject, packet, end, _bytes, length);
        }
        else
        {
            counters.Add(Counter.PacketsDropped, 1);
            counters.Add(Counter.DetectionsDropped, detections);
        }

        if (IsMuted)
            return;
        _length = length;

        // A dropped packet uses up its number too, so the host sees the gap.
        _sequenceCounts[kind] = (count + 1) & Packets.CountMask;
    }

    /// <summary>Copies the bytes from <paramref name="start"/> on, which must fit.</summary>
    internal void CopyTo(int start, byte[] destination) => Array.Copy(_bytes, start, destination, 0, _length - start);

    /// <summary>Queues packets that have been framed already. The queue must be empty.</summary>
    internal void Refill(byte[] frames, int count)
    {
        Array.Copy(frames, 0, _bytes, 0, count);
        _length = count;
    }

    /// <summary>Offers the queue to the link in one write. Returns false if the link took none of it.</summary>
    internal bool Flush()
    {
        if (_length == 0)
            return true;
        int taken;
        try
        {
            taken = link.Write(_bytes, _length);
        }
        catch (Exception)
        {
            // Some of the bytes may have left. They are offered again, and the host drops a packet that it has seen.
            counters.Add(Counter.LinkErrors, 1);
            return false;
        }

        if (taken == 0)
        {
            counters.Add(Counter.LinkStalls, 1);
            return false;
        }

        _length -= taken;
        if (_length != 0)
            Array.Copy(_bytes, taken, _bytes, 0, _length);
        return true;
    }

    /// <summary>Waits until all that is queued has left the UART, or the link has stalled.</summary>
    internal void Drain(BoardPorts board)
    {
        int idleSpells = 0;
        while (_length != 0 && idleSpells < MostIdleSpells)
        {
            idleSpells = Flush() ? 0 : idleSpells + 1;
            board.Clock.Idle();
        }

        IPower? power = board.Power;
        for (int spell = 0; spell < MostIdleSpells && power != null && power.IsSending; spell++)
            board.Clock.Idle();
    }
}
