using System.Text.Json;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Hal;
using OnboardDecoder.Recordings;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Profiling;

/// <summary>What a recording costs the firmware and its driver, with a board's buffers.</summary>
/// <param name="Losses">The fault counters that are not zero.</param>
/// <param name="IlPerSlotByMethod">Mean instructions in each method itself, dearest first.</param>
public sealed record Cost(
    double IlPerSlotMean,
    long IlPerSlotMax,
    long AllocatedBytes,
    long RamBytes,
    long Slots,
    long Detections,
    double LibraryCallsPerSlotMean,
    IReadOnlyDictionary<string, uint> Losses,
    IReadOnlyDictionary<string, double> IlPerSlotByMethod
)
{
    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        WriteIndented = true,
    };

    /// <summary>Slots that the concentrator dropped, because the firmware had fallen too far behind.</summary>
    public long SlotsLost { get; init; }

    /// <summary>Slots that were searched with less than full effort.</summary>
    public long SlotsShed { get; init; }

    /// <summary>Times that a sequence's turn came and it was not searched.</summary>
    public long SequencesSkipped { get; init; }

    public string ToJson() => JsonSerializer.Serialize(this, Json);

    internal static Cost FromJson(string json) => JsonSerializer.Deserialize<Cost>(json, Json)!;
}

/// <summary>Replays a recording through instrumented copies of the firmware and the driver.</summary>
public static class CostMeter
{
    public static Cost Measure(
        DecoderSettings settings,
        IReadOnlyList<IRowSource> channels,
        int? baud = null,
        IEnumerable<Frame>? known = null
    ) => MeasureOn(new BoardModel { Baud = baud }, settings, channels, known);

    public static Cost MeasureOn(
        BoardModel board,
        DecoderSettings settings,
        IReadOnlyList<IRowSource> channels,
        IEnumerable<Frame>? known = null
    )
    {
        object?[] arguments = [Crossing.Pack(settings), Crossing.Pack(board), channels, known ?? []];
        return Cost.FromJson((string)CountingContext.OfFirmware().Call(MeasureInside, arguments)!);
    }

    private static string MeasureInside(
        string settings,
        string board,
        IReadOnlyList<IRowSource> channels,
        IEnumerable<Frame> known
    )
    {
        long slots = 0,
            worst = 0,
            ram = 0,
            allocated = 0,
            instructionsBefore = 0,
            bytesBefore = 0;
        ReplayPhase current = ReplayPhase.Outside;
        void Enter(ReplayPhase next)
        {
            long bytes = Probe.AllocatedBytes - bytesBefore;
            ram += current == ReplayPhase.StartUp ? bytes : 0;
            allocated += current is ReplayPhase.Slot or ReplayPhase.Other ? bytes : 0;
            slots += current == ReplayPhase.Slot ? 1 : 0;
            worst = Math.Max(worst, Probe.Instructions - instructionsBefore);
            (current, instructionsBefore, bytesBefore) = (next, Probe.Instructions, Probe.AllocatedBytes);
            Probe.IsCounting = next == ReplayPhase.Slot;
        }

        Replay replay = Crossing
            .Unpack<BoardModel>(board)
            .NewReplay(Crossing.Unpack<DecoderSettings>(settings), known, null, Enter);
        Housekeeping health = replay.Run(channels, _ => { });
        double PerSlot(long total) => Math.Round((double)total / Math.Max(1, slots), 1);
        return new Cost(
            PerSlot(Probe.Instructions),
            worst,
            allocated,
            ram,
            slots,
            health[Counter.Detections],
            PerSlot(Probe.LibraryCalls),
            health.Faults.ToDictionary(counter => counter.ToString(), counter => health[counter]),
            Probe
                .Methods.Zip(Probe.ByMethod)
                .AggregateBy(method => method.First, 0L, (total, method) => total + method.Second)
                .Where(method => method.Value > 0)
                .OrderByDescending(method => method.Value)
                .ToDictionary(method => method.Key, method => PerSlot(method.Value))
        )
        {
            SlotsLost = health[Counter.SlotsMissed],
            SlotsShed = health[Counter.SlotsShed],
            SequencesSkipped = health[Counter.SequencesSkipped],
        }.ToJson();
    }
}
