using OnboardDecoder.Firmware;
using OnboardDecoder.Hal;
using OnboardDecoder.Recordings;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Toolchain;

/// <summary>A desktop replay, as the words that tests/DeviceReplay reads, with the bytes that it must produce.</summary>
public sealed record Tape(ushort[] Words, byte[] Output);

/// <summary>Notes every answer that the ports give the firmware during a replay.</summary>
public sealed class TapeRecorder : ISpiBus, ISerialLink, IClock
{
    /// <summary>The tape and the output are each one array on nanoCLR, whose arrays end near 768 KB.</summary>
    public const int MaxBytes = 700_000;

    private const int BaselineStarts = 12;

    // A board that falls behind does so by this much in each slot of the first half, and catches up in the second.
    private const int LatenessPerSlot = DataRates.SlotMicroseconds / 8;

    private readonly List<ushort> _answers = [];
    private BoardPorts _ports = null!;
    private int _lateMicroseconds;

    private TapeRecorder() { }

    int ISerialLink.ReceiveBufferBytes => Note(_ports.Link.ReceiveBufferBytes);

    public static Tape Record(DecoderSettings settings, FlagMatrix matrix) =>
        Record(settings, matrix, fallsBehind: false);

    internal static Tape Record(DecoderSettings settings, FlagMatrix matrix, bool fallsBehind)
    {
        var recorder = new TapeRecorder();
        using var output = new MemoryStream();
        int steps = 0,
            timedSteps = 0;
        var replay = new Replay(settings)
        {
            Capture = output,
            BoardSized = fallsBehind,
            Tap = ports => new BoardPorts(
                recorder.Attach(ports),
                recorder,
                recorder,
                ports.Marker,
                ports.Watchdog,
                ports.Heap
            ),
            OnPhase = phase =>
            {
                steps += phase is ReplayPhase.Slot or ReplayPhase.Other ? 1 : 0;
                timedSteps = phase == ReplayPhase.Slot ? steps : timedSteps;
                if (fallsBehind && phase == ReplayPhase.Slot)
                    recorder._lateMicroseconds += 2 * steps < matrix.Slots ? LatenessPerSlot : -LatenessPerSlot;
                if (2 * recorder._answers.Count > MaxBytes - 150_000 || output.Length > MaxBytes - 150_000)
                {
                    throw new InputException(
                        $"The recording is too long for nanoCLR's memory. Use its first {steps * 9 / 10:N0} slots or fewer."
                    );
                }
            },
        };
        replay.Run([matrix.Reader()], _ => { });

        MemoryPlan plan = replay.Plan(1);
        byte[][] table = settings.CustomHops ?? [];
        ushort[] configuration = new ushort[DecoderSettings.Words];
        settings.Write(configuration, 0);
        return new Tape(
            [
                .. configuration,
                (ushort)settings.CustomColumns,
                (ushort)settings.CustomCodeRateThirds,
                (ushort)table.Length,
                .. table.SelectMany(hops => hops.Select(hop => (ushort)hop).Prepend((ushort)hops.Length)),
                (ushort)plan.Channels,
                (ushort)plan.DetectionsPerSlot,
                (ushort)plan.Candidates,
                .. Split(plan.QueueBytes),
                .. Split((int)output.Length),
                .. Split(steps),
                .. Split(timedSteps),
                .. recorder._answers,
                .. BaselineRows(settings, matrix),
            ],
            output.ToArray()
        );
    }

    internal static ushort[] Split(int value) => [(ushort)(value >> 16), (ushort)value];

    void ISpiBus.Transfer(ushort[] send, ushort[] receive)
    {
        _ports.Spi.Transfer(send, receive);
        _answers.AddRange(receive);
    }

    int ISerialLink.Read(byte[] buffer)
    {
        int count = Note(_ports.Link.Read(buffer));
        _answers.AddRange(buffer.Take(count).Select(value => (ushort)value));
        return count;
    }

    int ISerialLink.Write(byte[] buffer, int count) => _ports.Link.Write(buffer, count);

    int IClock.Microseconds()
    {
        int now = _ports.Clock.Microseconds() + _lateMicroseconds;
        _answers.AddRange(Split(now));
        return now;
    }

    void IClock.Idle() => _ports.Clock.Idle();

    /// <summary>Algorithm 1 is too slow for a whole recording, so it gets some slots from the middle.</summary>
    private static IEnumerable<ushort> BaselineRows(DecoderSettings settings, FlagMatrix matrix)
    {
        int rows = Math.Min(matrix.Slots, settings.Fragments + BaselineStarts - 1);
        if (settings.IsAir || rows < settings.Fragments)
            return [];
        FlagMatrix channel = matrix.Recentre(settings.Columns);
        return Enumerable
            .Range((matrix.Slots - rows) / 2, rows)
            .SelectMany(slot => channel.Row(slot).ToArray())
            .Prepend((ushort)rows);
    }

    private TapeRecorder Attach(BoardPorts ports)
    {
        _ports = ports;
        return this;
    }

    private int Note(int value)
    {
        _answers.Add((ushort)value);
        return value;
    }
}
