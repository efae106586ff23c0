using System.Diagnostics;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Bench;

/// <summary>
/// Lets the clients of a shared link command one at a time, and knows whose command a reply answers. A board remembers
/// only its last answer, and two clients may well give their commands the same count.
/// </summary>
internal sealed class CommandTurns
{
    private const int RememberedCommands = 256;
    private const int MillisecondsBetweenLooks = 5;

    // A command that is lost must not keep the others waiting until they give up themselves.
    private static readonly TimeSpan TimeToAnswer = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan TimeToAskForResend = TimeSpan.FromMilliseconds(50);

    private readonly object _gate = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Queue<object> _waiting = [];
    private readonly List<SentCommand> _sent = [];
    private TimeSpan _turnEnds;

    private object? Holder => _sent.Count == 0 ? null : _sent[^1].Client;

    /// <summary>Returns when the client may send this command.</summary>
    public void AwaitTurn(object client, Opcode opcode, int count)
    {
        lock (_gate)
        {
            bool continuesItsExchange = client == Holder && opcode == Opcode.Resend;
            if (!continuesItsExchange)
                WaitInLine(client);

            if (_sent.Count == RememberedCommands)
                _sent.RemoveAt(0);
            _sent.Add(new SentCommand(client, opcode, count));
            _turnEnds = _clock.Elapsed + TimeToAnswer;
        }
    }

    /// <summary>Returns the client whose command this answers, if any.</summary>
    public object? NoteReply(Reply reply)
    {
        lock (_gate)
        {
            int index = _sent.FindLastIndex(sent => sent.Opcode == reply.Opcode && sent.Count == reply.CommandCount);
            if (index < 0)
                return null;

            if (index == _sent.Count - 1)
                _turnEnds = _clock.Elapsed + TimeToAskForResend;
            return _sent[index].Client;
        }
    }

    private void WaitInLine(object client)
    {
        _waiting.Enqueue(client);
        while (_waiting.Peek() != client || (client != Holder && _clock.Elapsed < _turnEnds))
            Monitor.Wait(_gate, MillisecondsBetweenLooks);
        _waiting.Dequeue();
    }

    private sealed record SentCommand(object Client, Opcode Opcode, int Count);
}
