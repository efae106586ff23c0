using System.Diagnostics;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Bench;

/// <summary>Sends telecommands to a board and passes on what it says.</summary>
public sealed class BoardClient
{
    private const int Attempts = 3;

    // A board takes seconds to make a hop table, and may take a second for each slot of a benchmark. These are in
    // units of the patience for an ordinary command.
    private const int ConfigurePatience = 15;
    private const int BenchmarkSetUpPatience = 100;

    // A read blocks for no longer than this, so that a request to stop is soon noticed.
    private static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(100);

    private readonly ILine _line;
    private readonly CancellationToken _stop;
    private readonly WakeCall _wakeCall;
    private readonly byte[] _buffer = new byte[1 << 14];
    private readonly Stopwatch _clock = Stopwatch.StartNew();

    // From a random count, so that a late reply to an earlier program is not taken for ours.
    private readonly CommandEncoder _encoder = new() { NextCount = Random.Shared.Next(Packets.CountMask) };

    public BoardClient(ILine line, CancellationToken stop)
    {
        _line = line;
        _stop = stop;
        _wakeCall = new WakeCall(line);
        Parser = new TelemetryParser(Receive);
    }

    public event Action<Telemetry>? Received;

    public TelemetryParser Parser { get; }

    /// <summary>How long an ordinary command may take.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>Receives the raw bytes that come from the board.</summary>
    public Stream? Capture { get; init; }

    /// <summary>Commands, and answers to commands, that had to be sent again.</summary>
    public int Resends { get; internal set; }

    /// <summary>When a byte last came from the board.</summary>
    internal TimeSpan LastHeard { get; private set; }

    /// <summary>The time spent so far on waiting for the board.</summary>
    internal TimeSpan ListeningTime { get; private set; }

    public TimeSpan Now => _clock.Elapsed;

    /// <summary>Sends without waiting, and returns the count that the reply will carry.</summary>
    public int Post(Telecommand command)
    {
        int count = _encoder.NextCount;
        _line.Write(_encoder.Encode(command));
        _wakeCall.NoteCommand(Now);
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

            _wakeCall.Continue(Now);
            TimeSpan longestWait = _wakeCall.LongestWait ?? LongestWait;
            TimeSpan began = Now;
            int count = _line.Read(_buffer, left < longestWait ? left : longestWait);
            ListeningTime += Now - began;
            if (count > 0)
                LastHeard = Now;
            Capture?.Write(_buffer, 0, count);
            Parser.Feed(_buffer, count);
        }

        return true;
    }

    /// <summary>Sends a command, up to three times, until it is answered.</summary>
    /// <exception cref="BoardException">There was no answer, or the command was refused.</exception>
    public Reply Execute(Telecommand command) => RequireDone(command, SendUntilAnswered(command));

    /// <summary>Sends a command again under the count that it had, for one that is known not to have arrived.</summary>
    internal void Repost(Telecommand command, int count) =>
        _line.Write(new CommandEncoder { NextCount = count }.Encode(command));

    /// <exception cref="BoardException">There was no answer, or the command was refused.</exception>
    internal static Reply RequireDone(Telecommand command, Reply? reply)
    {
        return reply?.Status switch
        {
            ReplyStatus.Done => reply,
            null => throw new BoardException(
                $"The board did not answer {command.Opcode}. "
                    + "Check the wiring, the baud rate, and that this is its link and not its debug port."
            ),
            ReplyStatus.NoMemory => throw new BoardException(
                "The board has no memory planned for these settings. "
                    + "Narrow the guard band with --max-offset, or flash an image that is built for them."
            ),
            ReplyStatus.WrongState when command.Opcode is Opcode.InjectSlot or Opcode.InjectChannelSlot =>
                throw new BoardException("The board no longer takes its flags from the link. It has been reset."),
            _ => throw new BoardException($"The board refused {command.Opcode}: {reply.Status}."),
        };
    }

    public Housekeeping ReadCounters() => Ask<Housekeeping>(Opcode.ReadCounters, "housekeeping");

    public SettingsReport ReadSettings() => Ask<SettingsReport>(Opcode.ReadSettings, "settings");

    /// <summary>Restarts the board, and returns the settings that it announces when it has booted.</summary>
    /// <exception cref="BoardException">The board refuses, fails to boot, or does not come back.</exception>
    public SettingsReport Reboot()
    {
        // What an earlier boot has left on the line must not be taken for the outcome of this one.
        Execute(new Telecommand(Opcode.Ping));

        Telemetry? outcome = null;
        void Keep(Telemetry packet)
        {
            if (packet is SettingsReport { AnnouncesBoot: true } or Failure)
                outcome ??= packet;
        }

        Received += Keep;
        try
        {
            // The announcement is as good as a reply that was lost, and the board must not be restarted twice.
            var reboot = new Telecommand(Opcode.Reboot);
            Reply? reply = SendUntilAnswered(reboot, isNeedless: () => outcome != null);
            if (reply?.Status == ReplyStatus.Unknown)
                throw new BoardException("This board's firmware cannot reboot on command. Flash a newer image.");
            if (outcome == null)
                RequireDone(reboot, reply);
            ListenUntil(() => outcome != null, Now + Patience * ConfigurePatience);
        }
        finally
        {
            Received -= Keep;
        }

        return outcome switch
        {
            SettingsReport report => report,
            Failure failure => throw new BoardException(failure.Describe()),
            _ => throw new BoardException(
                "The board agreed to reboot, but has not announced its boot. Try obdec send ping."
            ),
        };
    }

    private void Receive(Telemetry packet)
    {
        if (packet is Reply)
            _wakeCall.NoteReply(Now);
        Received?.Invoke(packet);
    }

    private Reply? SendUntilAnswered(Telecommand command, Func<bool>? isNeedless = null)
    {
        Reply? reply = null;
        List<int> countsSent = [];

        // A late reply to an earlier attempt is as good as one to the last.
        void Match(Telemetry packet)
        {
            if (packet is Reply answer && countsSent.Contains(answer.CommandCount))
                reply ??= answer;
        }

        bool IsDone() => reply != null || isNeedless?.Invoke() == true;

        Received += Match;
        try
        {
            while (!IsDone() && countsSent.Count < Attempts)
            {
                Resends += countsSent.Count == 0 ? 0 : 1;
                bool mayBeAsleep = _wakeCall.MayBeAsleep(Now);
                countsSent.Add(Post(command));
                TimeSpan deadline = Now + PatienceFor(command);
                if (mayBeAsleep && PatienceFor(command) > Patience)
                    AwaitUnlessMissed(IsDone, deadline);
                else
                    ListenUntil(IsDone, deadline);
            }
        }
        finally
        {
            Received -= Match;
        }

        return reply;
    }

    /// <summary>
    /// Waits for a slow command that a sleeping board may have missed. Commands are answered in order, so if a later
    /// Ping is answered first, there is no use in waiting on.
    /// </summary>
    private void AwaitUnlessMissed(Func<bool> isDone, TimeSpan deadline)
    {
        bool HasAnswer() => isDone() || !_wakeCall.MayBeAsleep(Now);

        for (int pings = 0; pings < Attempts && !ListenUntil(HasAnswer, Now + Patience); pings++)
            Post(new Telecommand(Opcode.Ping));
        ListenUntil(HasAnswer, deadline);
    }

    internal TimeSpan PatienceFor(Telecommand command) =>
        command.Opcode switch
        {
            Opcode.Configure => Patience * ConfigurePatience,
            Opcode.Benchmark => Patience * (BenchmarkSetUpPatience + command.Body[0]),
            _ => Patience,
        };

    /// <summary>Sends a command whose answer is a packet of its own, before the reply.</summary>
    private T Ask<T>(Opcode opcode, string packetName)
        where T : Telemetry
    {
        T? answer = null;
        void Keep(Telemetry packet)
        {
            if (packet is T wanted)
                answer = wanted;
        }

        Received += Keep;
        for (int attempt = 0; attempt < Attempts && answer == null; attempt++)
            Execute(new Telecommand(opcode));
        Received -= Keep;
        return answer ?? throw new BoardException($"The board's {packetName} packet did not arrive.");
    }
}
