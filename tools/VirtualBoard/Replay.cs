using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Hal;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.VirtualBoard;

/// <summary>What the firmware is about to do, for whoever measures it.</summary>
public enum ReplayPhase
{
    /// <summary>Nothing: the harness is running.</summary>
    Outside,
    StartUp,
    Slot,

    /// <summary>Work that belongs to no slot of the recording.</summary>
    Other,
}

/// <summary>Plays matrices into the firmware's SPI driver, and parses what leaves its UART.</summary>
public sealed class Replay(DecoderSettings settings)
{
    /// <summary>A baud rate to model, with a board's queue and per-slot limit. Without one, nothing can be lost.</summary>
    public int? Baud { get; init; }

    /// <summary>Whether to use a board's queue and per-slot limit even at no modelled baud rate.</summary>
    public bool BoardSized { get; init; }

    /// <summary>Frames whose headers the gateway decoded. Each is named in a telecommand after its first slot.</summary>
    public IEnumerable<Frame> Known { get; init; } = [];

    /// <summary>Receives the raw bytes of the link.</summary>
    public Stream? Capture { get; init; }

    public Action<ReplayPhase>? OnPhase { get; init; }

    /// <summary>Puts something between the firmware and its ports.</summary>
    public Func<BoardPorts, BoardPorts>? Tap { get; init; }

    public static List<Frame> Decode(DecoderSettings settings, FlagMatrix matrix, IEnumerable<Frame>? known = null)
    {
        List<Frame> frames = [];
        new Replay(settings) { Known = known ?? [] }.Run([matrix.Reader()], frames.Add);
        return frames;
    }

    /// <summary>Replays one matrix for each channel, passes on the frames in order, and returns the last housekeeping.</summary>
    public Housekeeping Run(IReadOnlyList<IRowSource> channels, Action<Frame> output)
    {
        var rig = new Rig(channels.Count);
        if (Baud is int baud)
            rig.Link.BytesPerWrite = Math.Max(1, (int)(baud / 10.0 * Units.SlotSeconds));
        Housekeeping? health = null;
        var sorter = new FrameSorter(settings.Window, output);
        var parser = new TelemetryParser(packet =>
        {
            if (packet is Detections batch)
                sorter.Add(batch);
            health = packet as Housekeeping ?? health;
        });
        Action<byte[], int> receive = (bytes, count) =>
        {
            Capture?.Write(bytes, 0, count);
            parser.Feed(bytes, count);
        };

        MemoryPlan plan = Plan(channels.Count);
        BoardPorts ports = Tap?.Invoke(rig.Ports()) ?? rig.Ports();
        OnPhase?.Invoke(ReplayPhase.StartUp);
        var loop = new SlotLoop(ports, settings, plan);
        OnPhase?.Invoke(ReplayPhase.Outside);

        // The first step finds the concentrator and starts its channels.
        Step(ReplayPhase.Other);
        IRowSource[] sources = [.. channels.Select(channel => channel.Recentre(settings.Columns))];
        ushort[]?[] rows = [.. channels.Select(_ => Rows.New(settings.Columns))];
        var commands = new CommandEncoder();
        var known = new Queue<Frame>(Known.Order());
        for (long slot = 0; ReadSlot(sources, rows); slot++)
        {
            rig.EndSlot(rows);
            Step(ReplayPhase.Slot);
            if (Baud == null)
                sorter.Reach(slot);
            while (known.TryPeek(out Frame frame) && frame.Slot == slot)
            {
                rig.Link.Send(commands.Encode(Telecommand.Known(known.Dequeue())));
                Step(ReplayPhase.Other);
            }
        }

        for (int blank = 0; blank < settings.Delay; blank++)
        {
            rig.EndSlot();
            Step(ReplayPhase.Other);
        }

        EmptyQueue();
        rig.Link.Send(commands.Encode(new Telecommand(Opcode.ReadCounters)));
        EmptyQueue();
        sorter.Finish();
        return health!;

        bool Step(ReplayPhase phase)
        {
            OnPhase?.Invoke(phase);
            loop.Step();
            OnPhase?.Invoke(ReplayPhase.Outside);
            return rig.Link.Drain(receive);
        }

        void EmptyQueue()
        {
            while (Step(ReplayPhase.Other))
            {
            }
        }
    }

    /// <summary>The memory that the firmware is started with.</summary>
    public MemoryPlan Plan(int channels)
    {
        MemoryPlan plan = new MemoryPlan { Channels = channels }.Include(settings);
        if (Baud != null || BoardSized)
        {
            plan.QueueBytes *= channels;
            return plan;
        }

        plan.DetectionsPerSlot = (settings.Sequences + settings.BatchDepth) * settings.Grids;
        plan.Candidates = ushort.MaxValue;

        // Pruning may report one slot's candidates and forward the next one's at once, in small packets.
        int wordsPerFrame = settings.Prune || settings.IsAir ? 2 * (Packets.FrameRecordWords + 1) : 1;
        plan.QueueBytes += channels * Packets.WorstFrameBytes(16 + wordsPerFrame * plan.DetectionsPerSlot);
        return plan;
    }

    /// <summary>A channel whose matrix has ended goes on with null rows.</summary>
    private static bool ReadSlot(IRowSource[] sources, ushort[]?[] rows)
    {
        bool any = false;
        for (int channel = 0; channel < rows.Length; channel++)
        {
            if (rows[channel] is ushort[] row && sources[channel].Read(row))
                any = true;
            else
                rows[channel] = null;
        }

        return any;
    }
}
