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
    // Room for the words of a packet that are not records: its header, its slot counter and its CRC.
    private const int PacketOverheadWords = 16;

    /// <summary>
    /// A baud rate to model, with a board's queue and per-slot limit. Without one, nothing can be lost.
    /// </summary>
    public int? Baud { get; init; }

    /// <summary>Whether to use a board's queue and per-slot limit even at no modelled baud rate.</summary>
    public bool BoardSized { get; init; }

    /// <summary>
    /// The speed of the board, whose buffers are then used. Time passes as the firmware works, and the concentrator
    /// does not wait for it. Without one, the firmware has all the time it needs.
    /// </summary>
    public BoardSpeed? Speed { get; init; }

    /// <summary>Real air: the effort to pin, or null to leave it to the firmware.</summary>
    public int? Effort { get; init; }

    /// <summary>
    /// Frames whose headers the gateway decoded. Each is named in a telecommand after its first slot.
    /// </summary>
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

    /// <summary>
    /// Replays one matrix for each channel, passes on the frames in order, and returns the last housekeeping.
    /// </summary>
    public Housekeeping Run(IReadOnlyList<IRowSource> channels, Action<Frame> output) =>
        new ReplayRun(this, settings, channels, output).Play();

    /// <summary>The memory that the firmware is started with.</summary>
    public MemoryPlan Plan(int channels)
    {
        MemoryPlan plan = new MemoryPlan { Channels = channels }.Include(settings);
        bool hasBoardsBuffers = Baud != null || BoardSized || Speed != null;
        if (hasBoardsBuffers)
        {
            plan.QueueBytes *= channels;
            return plan;
        }

        // Otherwise there is room for the worst slot, so that nothing is lost.
        plan.DetectionsPerSlot = (settings.Sequences + settings.BatchDepth) * settings.Grids;
        plan.Candidates = ushort.MaxValue;

        // Pruning may report one slot's candidates and forward the next one's at once, in small packets.
        int wordsPerFrame = settings.Prune || settings.IsAir ? 2 * (Packets.FrameRecordWords + 1) : 1;
        int wordsPerSlot = PacketOverheadWords + wordsPerFrame * plan.DetectionsPerSlot;
        plan.QueueBytes += channels * Packets.WorstFrameBytes(wordsPerSlot);
        return plan;
    }
}
