using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Hal;
using OnboardDecoder.Recordings;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Toolchain;

/// <summary>
/// A desktop replay, as the words that tests/DeviceReplay reads, with the bytes that it must produce.
/// </summary>
public sealed record Tape(ushort[] Words, byte[] Output);

/// <summary>Notes every answer that the ports give the firmware during a replay.</summary>
public sealed class TapeRecorder : ISpiBus, ISerialLink, IClock
{
    /// <summary>The tape, the queue and the output are each one array, and a 32-bit nanoCLR's end at 786 KB.</summary>
    public const int MaxBytes = 700_000;

    // Recording stops short of that, to leave room for the settings, the last step and the baseline's rows.
    private const int MaxRecordedBytes = MaxBytes - 150_000;

    // The start slots on which the paper's plain search is timed.
    private const int BaselineStarts = 12;

    // A board that falls behind does so by this much in each slot of the first half, and catches up in the second.
    private const int LatenessPerSlot = DataRates.SlotMicroseconds / 8;

    private readonly List<ushort> _answers = [];
    private BoardPorts _ports = null!;
    private int _lateMicroseconds;
    private int _steps;
    private int _stepsToLastSlot;

    private TapeRecorder() { }

    int ISerialLink.ReceiveBufferBytes => Note(_ports.Link.ReceiveBufferBytes);

    public static Tape Record(DecoderSettings settings, FlagMatrix matrix) =>
        Record(settings, matrix, fallsBehind: false);

    internal static Tape Record(DecoderSettings settings, FlagMatrix matrix, bool fallsBehind)
    {
        var recorder = new TapeRecorder();
        using var output = new MemoryStream();
        var replay = new Replay(settings)
        {
            Capture = output,
            BoardSized = fallsBehind,
            Tap = recorder.StandBefore,
            OnPhase = phase =>
            {
                recorder.CountStep(phase);
                if (fallsBehind && phase == ReplayPhase.Slot)
                    recorder.SkewClock(matrix.Slots);
                recorder.RequireRoom(output.Length);
            },
        };
        replay.Run([matrix.Reader()], _ => { });

        ushort[] words =
        [
            .. SettingsWords(settings),
            .. PlanWords(replay.Plan(channels: 1)),
            .. Split((int)output.Length),
            .. Split(recorder._steps),
            .. Split(recorder._stepsToLastSlot),
            .. recorder._answers,
            .. BaselineRows(settings, matrix),
        ];
        return new Tape(words, output.ToArray());
    }

    internal static ushort[] Split(int value) => WordPair.Split((uint)value);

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

    /// <summary>The settings as the link carries them, and then any hop table of the user's own.</summary>
    private static List<ushort> SettingsWords(DecoderSettings settings)
    {
        byte[][] table = settings.CustomHops ?? [];
        List<ushort> words =
        [
            .. Telecommand.Configure(settings).Body,
            (ushort)settings.CustomColumns,
            (ushort)settings.CustomCodeRateThirds,
            (ushort)table.Length,
        ];
        foreach (byte[] hops in table)
        {
            words.Add((ushort)hops.Length);
            words.AddRange(hops.Select(hop => (ushort)hop));
        }

        return words;
    }

    private static ushort[] PlanWords(MemoryPlan plan)
    {
        // The desktop's queue can outgrow an array. One that holds all the output loses nothing either.
        int queueBytes = Math.Min(plan.QueueBytes, MaxBytes);
        return [(ushort)plan.Channels, (ushort)plan.DetectionsPerSlot, (ushort)plan.Candidates, .. Split(queueBytes)];
    }

    /// <summary>Algorithm 1 is too slow for a whole recording, so it gets some slots from the middle.</summary>
    private static List<ushort> BaselineRows(DecoderSettings settings, FlagMatrix matrix)
    {
        int rows = Math.Min(matrix.Slots, settings.Fragments + BaselineStarts - 1);
        if (settings.IsAir || rows < settings.Fragments)
            return [];

        FlagMatrix channel = matrix.Recentre(settings.Columns);
        int firstSlot = (matrix.Slots - rows) / 2;
        List<ushort> words = [(ushort)rows];
        for (int slot = firstSlot; slot < firstSlot + rows; slot++)
            words.AddRange(channel.Row(slot));
        return words;
    }

    /// <summary>Returns ports whose bus, link and clock lead through this recorder.</summary>
    private BoardPorts StandBefore(BoardPorts ports)
    {
        _ports = ports;
        return new BoardPorts(this, this, this, ports.Marker, ports.Watchdog, ports.Heap);
    }

    private void CountStep(ReplayPhase phase)
    {
        if (phase is ReplayPhase.Slot or ReplayPhase.Other)
            _steps++;
        if (phase == ReplayPhase.Slot)
            _stepsToLastSlot = _steps;
    }

    private void SkewClock(int slots)
    {
        bool isFirstHalf = 2 * _steps < slots;
        _lateMicroseconds += isFirstHalf ? LatenessPerSlot : -LatenessPerSlot;
    }

    private void RequireRoom(long outputBytes)
    {
        if (sizeof(ushort) * _answers.Count <= MaxRecordedBytes && outputBytes <= MaxRecordedBytes)
            return;

        // The advice leaves a tenth spare, for the steps that follow the last slot.
        int slotsThatFit = _steps * 9 / 10;
        throw new InputException(
            $"The recording is too long for nanoCLR's memory. Use its first {slotsThatFit:N0} slots or fewer."
        );
    }

    private int Note(int value)
    {
        _answers.Add((ushort)value);
        return value;
    }
}
