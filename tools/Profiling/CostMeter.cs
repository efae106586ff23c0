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
    IReadOnlyDictionary<string, double> IlPerSlotByMethod)
{
    private static readonly JsonSerializerOptions Json = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower, WriteIndented = true };

    public string ToJson() => JsonSerializer.Serialize(this, Json);

    internal static Cost FromJson(string json) => JsonSerializer.Deserialize<Cost>(json, Json)!;
}

/// <summary>Replays a recording through instrumented copies of the firmware and the driver.</summary>
public static class CostMeter
{
    private static readonly JsonSerializerOptions SettingsJson = new() { IgnoreReadOnlyProperties = true };

    public static Cost Measure(DecoderSettings settings, IReadOnlyList<IRowSource> channels, int? baud = null, IEnumerable<Frame>? known = null)
    {
        var context = new CountingContext(typeof(SlotLoop).Assembly, typeof(ConcentratorDriver).Assembly);
        return Cost.FromJson((string)context.Call(MeasureInside, [JsonSerializer.Serialize(settings, SettingsJson), channels, baud, known ?? []])!);
    }

    private static string MeasureInside(string settings, IReadOnlyList<IRowSource> channels, int? baud, IEnumerable<Frame> known)
    {
        long slots = 0, worst = 0, ram = 0, allocated = 0, instructionsBefore = 0, bytesBefore = 0;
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

        var replay = new Replay(JsonSerializer.Deserialize<DecoderSettings>(settings, SettingsJson)!) { BoardSized = true, Baud = baud, Known = known, OnPhase = Enter };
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
            Probe.Methods.Zip(Probe.ByMethod).AggregateBy(method => method.First, 0L, (total, method) => total + method.Second)
                .Where(method => method.Value > 0).OrderByDescending(method => method.Value)
                .ToDictionary(method => method.Key, method => PerSlot(method.Value))).ToJson();
    }
}
