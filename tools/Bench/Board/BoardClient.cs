using System.Diagnostics;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Bench;

/// <summary>Sends telecommands to a board and passes on what it says.</summary>
public sealed class BoardClient
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(100);

    private readonly ILine _line;
    private readonly CancellationToken _stop;
    private readonly byte[] _buffer = new byte[1 << 14];
    private readonly Stopwatch _clock = Stopwatch.StartNew();

    // From a random count, so that a late reply to an earlier program is not taken for ours.
    private readonly CommandEncoder _encoder = new() { NextCount = Random.Shared.Next(Packets.CountMask) };

    public BoardClient(ILine line, CancellationToken stop)
    {
        _line = line;
        _stop = stop;
        Parser = new TelemetryParser(packet => Received?.Invoke(packet));
    }

    public event Action<Telemetry>? Received;

    public TelemetryParser Parser { get; }

    /// <summary>How long an ordinary command may take.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(2);

    public TimeSpan Now => _clock.Elapsed;

    /// <summary>Sends without waiting, and returns the count that the reply will carry.</summary>
    public int Post(Telecommand command)
    {
        int count = _encoder.NextCount;
        _line.Write(_encoder.Encode(command));
        return count;
    }

    /// <summary>Receives until <paramref name="done"/> or the deadline, and says which.</summary>
    public bool ListenUntil(Func<bool> done, TimeSpan deadline)
    {
        while (!done())
        {
            _stop.ThrowIfCancellationRequested();
            TimeSpan left = deadline - Now;
            if (left <= TimeSpan.Zero)
                return false;
            Parser.Feed(_buffer, _line.Read(_buffer, left < LongestWait ? left : LongestWait));
        }

        return true;
    }

    /// <summary>Sends a command, up to three times, until it is answered.</summary>
    /// <exception cref="BoardException">There was no answer, or the command was refused.</exception>
    public Reply Execute(Telecommand command)
    {
        Reply? reply = null;
        List<int> counts = [];
        void Match(Telemetry packet) =>
            reply ??= packet is Reply answer && counts.Contains(answer.CommandCount) ? answer : null;

        // A board takes seconds to make a hop table, and may take a second for each slot of a benchmark.
        TimeSpan patience =
            Patience
            * (
                command.Opcode switch
                {
                    Opcode.Configure => 15,
                    Opcode.Benchmark => 100 + command.Body[0],
                    _ => 1,
                }
            );
        Received += Match;
        try
        {
            while (reply == null && counts.Count < 3)
            {
                counts.Add(Post(command));
                ListenUntil(() => reply != null, Now + patience);
            }
        }
        finally
        {
            Received -= Match;
        }

        return reply?.Status switch
        {
            ReplyStatus.Done => reply,
            null => throw new BoardException(
                $"The board did not answer {command.Opcode}. Check the wiring, the baud rate, and that this is its link and not its debug port."
            ),
            ReplyStatus.NoMemory => throw new BoardException(
                "The board has no memory planned for these settings. Narrow the guard band with --max-offset, or add them to its board file and flash it again."
            ),
            _ => throw new BoardException($"The board refused {command.Opcode}: {reply.Status}."),
        };
    }

    public Housekeeping ReadCounters() => Ask<Housekeeping>(Opcode.ReadCounters, "housekeeping");

    public SettingsReport ReadSettings() => Ask<SettingsReport>(Opcode.ReadSettings, "settings");

    /// <summary>Sends a command whose answer is a packet of its own, before the reply.</summary>
    private T Ask<T>(Opcode opcode, string packetName)
        where T : Telemetry
    {
        T? answer = null;
        void Keep(Telemetry packet) => answer = packet as T ?? answer;
        Received += Keep;
        for (int attempt = 0; attempt < 3 && answer == null; attempt++)
            Execute(new Telecommand(opcode));
        Received -= Keep;
        return answer ?? throw new BoardException($"The board's {packetName} packet did not arrive.");
    }
}
