using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Bench;

/// <summary>
/// One command, carried out exactly once, and its whole answer, over a link that may lose or damage bytes. When the
/// answer is late or incomplete, the board is asked for it with Resend. The board then either repeats the answer, or
/// says that the command never came, and only in that case is the command itself sent again.
/// </summary>
internal sealed class ReliableExchange
{
    // In units of the client's patience: the quiet after which the answer is asked for, and the time that a slot may
    // take.
    private const double QuietBeforeAsking = 0.25;
    private const int SlotPatience = 4;

    // Where the reply to an injected slot says how many packets of detections went before it.
    private const int PacketsValue = 1;

    private readonly BoardClient _board;
    private readonly Telecommand _command;
    private readonly List<Detections> _detections = [];
    private readonly HashSet<int> _openRequests = [];
    private readonly long _damagedBefore;
    private int _count;
    private Reply? _reply;
    private Reply? _answerToRequest;
    private TimeSpan _lastSent;
    private TimeSpan _lastProgress;
    private long _damagedWhenAsked;
    private bool _neededResend;

    private ReliableExchange(BoardClient board, Telecommand command)
    {
        _board = board;
        _command = command;
        _damagedBefore = board.Parser.Damaged;
        _damagedWhenAsked = _damagedBefore;
    }

    private bool IsInjection => _command.Opcode is Opcode.InjectSlot or Opcode.InjectChannelSlot;

    private bool IsComplete => _reply != null && (!IsInjection || _detections.Count >= _reply.Values[PacketsValue]);

    /// <exception cref="BoardException">
    /// The board is silent, refuses the command, or cannot repeat its answer.
    /// </exception>
    public static (Reply Reply, IReadOnlyList<Detections> Detections) Run(BoardClient board, Telecommand command)
    {
        var exchange = new ReliableExchange(board, command);
        board.Received += exchange.Receive;
        try
        {
            exchange.SendAndAwait();
        }
        finally
        {
            board.Received -= exchange.Receive;
        }

        return (BoardClient.RequireDone(command, exchange._reply), exchange._detections);
    }

    private void SendAndAwait()
    {
        _count = _board.Post(_command);
        _lastSent = _board.Now;
        _lastProgress = _board.Now;
        TimeSpan quiet = _board.Patience * QuietBeforeAsking;
        while (true)
        {
            TimeSpan askAt = Later(_lastSent, _board.LastHeard) + quiet;
            _board.ListenUntil(() => IsComplete || _answerToRequest != null || IsKnownIncomplete(), askAt);
            if (IsComplete)
                break;

            RequireSignsOfLife();
            if (_answerToRequest != null)
                ActOnAnswerToRequest();
            else if (IsKnownIncomplete() || _board.Now >= Later(_lastSent, _board.LastHeard) + quiet)
                AskForAnswer();
        }

        if (_neededResend)
            _board.Resends++;
    }

    private static TimeSpan Later(TimeSpan one, TimeSpan other) => one > other ? one : other;

    /// <summary>Whether waiting is no use: the reply came without all its packets, or something came damaged.</summary>
    private bool IsKnownIncomplete() =>
        (_reply != null && _openRequests.Count == 0) || _board.Parser.Damaged > _damagedWhenAsked;

    private void AskForAnswer()
    {
        // A board that is merely slow is asked too, and that is no fault of the link.
        _neededResend |= _reply != null || _board.Parser.Damaged > _damagedBefore;
        _damagedWhenAsked = _board.Parser.Damaged;
        _openRequests.Add(_board.Post(Telecommand.Resend(_count)));
        _lastSent = _board.Now;
    }

    private void ActOnAnswerToRequest()
    {
        ReplyStatus status = _answerToRequest!.Status;
        _answerToRequest = null;
        if (status == ReplyStatus.Done)
            return;

        if (status == ReplyStatus.WrongState && _reply == null)
        {
            // Requests that are still on their way tell of the same loss, and must not cause a second copy.
            _openRequests.Clear();
            _neededResend = true;
            _board.Repost(_command, _count);
            _lastSent = _board.Now;
        }
        else if (status == ReplyStatus.WrongState)
        {
            throw new BoardException("The board has forgotten its last answer. It has been reset.");
        }
        else
        {
            throw new BoardException(
                $"A byte of {_command.Opcode} or its answer was lost, and this firmware cannot resend. Flash it again."
            );
        }
    }

    /// <summary>
    /// A board makes a hop table for longer than it is ever silent, because its housekeeping goes on.
    /// </summary>
    private void RequireSignsOfLife()
    {
        TimeSpan longestSilence = SlotPatience * _board.Patience;
        TimeSpan longestWork = Later(longestSilence, _board.PatienceFor(_command));
        bool isSilent = _board.Now > Later(_lastProgress, _board.LastHeard) + longestSilence;
        if (isSilent || _board.Now > _lastProgress + longestWork)
        {
            throw new BoardException(
                $"The board stopped answering, at {_command.Opcode}. Check the cable and the power."
            );
        }
    }

    private void Receive(Telemetry packet)
    {
        if (packet is Detections batch)
        {
            _detections.Add(batch);
            if (IsInjection)
                _lastProgress = _board.Now;
        }
        else if (packet is Reply reply && reply.Opcode == Opcode.Resend)
        {
            if (_openRequests.Remove(reply.CommandCount))
                _answerToRequest ??= reply;
        }
        else if (packet is Reply answer && answer.CommandCount == _count)
        {
            _reply = answer;
        }
    }
}
