namespace OnboardDecoder.Firmware;

/// <summary>
/// The answer to the last command, as it went into the transmit queue: the packets that the command caused, and its
/// reply. If a byte of it is lost, the host can have it again, and the command is not carried out twice.
/// </summary>
internal sealed class AnswerMemory(MemoryPlan plan, PacketQueue queue)
{
    private const int NoCommand = -1;

    private readonly byte[] _bytes = new byte[plan.CanResend ? plan.QueueBytes : 0];
    private int _length;
    private int _commandCount = NoCommand;

    internal bool IsPlanned => _bytes.Length != 0;

    /// <summary>Whether the last command that was answered had this sequence count.</summary>
    internal bool IsOf(int commandCount) => commandCount == _commandCount;

    /// <summary>Keeps what the queue holds from <paramref name="start"/> on.</summary>
    internal void Remember(int commandCount, int start)
    {
        if (!IsPlanned)
            return;

        _commandCount = commandCount;
        _length = queue.Length - start;
        queue.CopyTo(start, _bytes);
    }

    /// <summary>Queues the answer again. Returns false if that must wait for the queue to empty.</summary>
    internal bool TryRepeat()
    {
        if (!queue.IsEmpty)
            return false;

        queue.Refill(_bytes, _length);
        return true;
    }
}
