using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>Tells the host why the firmware cannot go on. It needs no <see cref="SlotLoop"/>.</summary>
public static class FailureReporter
{
    /// <summary>A longer reason is cut to this many characters.</summary>
    public const int MostCharacters = 160;

    // The packet's body. The reason takes two characters to a word.
    private const int FreeBytes = Packets.Body;
    private const int NeededBytes = Packets.Body + 2;
    private const int Reason = Packets.Body + 4;

    /// <summary>
    /// Sends a Failure packet, and waits until it has left, so that a reboot may follow. It allocates about 2 KB, so
    /// let go of a failed <see cref="SlotLoop"/> first.
    /// </summary>
    /// <param name="board">Its link, clock and power are used.</param>
    /// <param name="reason">What went wrong, such as an exception's type and message.</param>
    /// <param name="freeBytes">The free heap, or 0 if that is not known.</param>
    /// <param name="neededBytes">The heap that the firmware needs, or 0 if memory is not the cause.</param>
    public static void Send(BoardPorts board, string reason, int freeBytes = 0, int neededBytes = 0)
    {
        int characters = reason.Length < MostCharacters ? reason.Length : MostCharacters;
        int end = Reason + (characters + 1) / 2;
        ushort[] packet = new ushort[end + Packets.CrcWords];
        Packets.WriteInt(packet, FreeBytes, freeBytes);
        Packets.WriteInt(packet, NeededBytes, neededBytes);
        for (int index = 0; index < characters; index++)
        {
            int shift = index % 2 == 0 ? 8 : 0;
            packet[Reason + index / 2] |= (ushort)(Printable(reason[index]) << shift);
        }

        var plan = new MemoryPlan { QueueBytes = Packets.WorstFrameBytes(end) };
        var queue = new PacketQueue(board.Link, plan, new Crc16(), new Counters());
        queue.Send(Apid.Failure, characters, packet, end, detections: 0);
        queue.Drain(board);
    }

    private static int Printable(char character) => character >= ' ' && character <= '~' ? character : '?';
}
