using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// Takes packets off the link, one chunk at a time, so that a flood of bytes cannot starve the slots. What it has not
/// come to yet waits in the UART's buffer, which is what the host's flow control counts on.
/// </summary>
internal sealed class CommandReceiver(ISerialLink link, MemoryPlan plan, Crc16 crc, Counters counters)
{
    private const int ChunkBytes = 128;

    // An injected slot is the longest command, unless the channel is very narrow.
    internal readonly Deframer Deframer = new(
        Packets.Body + DecoderSettings.Words + SlotRecord.Words(plan.Columns),
        crc,
        counters
    );

    private readonly byte[] _chunk = new byte[ChunkBytes];
    private int _position;
    private int _end;

    /// <summary>
    /// Reads on, and says whether there were bytes. If they completed a packet, the deframer holds it.
    /// </summary>
    internal bool Receive()
    {
        if (_position == _end)
        {
            int count;
            try
            {
                count = link.Read(_chunk);
            }
            catch (Exception)
            {
                counters.Add(Counter.LinkErrors, 1);
                return false;
            }

            if (count == 0)
                return false;
            _position = 0;
            _end = count;
        }

        _position = Deframer.Feed(_chunk, _position, _end);
        return true;
    }
}
