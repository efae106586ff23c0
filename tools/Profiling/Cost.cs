using System.Text.Json;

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

    /// <summary>The machine instructions that an ESP32 is estimated to spend on interpreting the mean slot.</summary>
    public double XtensaPerSlotMean { get; init; }

    /// <summary>The same in each method itself, dearest first.</summary>
    public IReadOnlyDictionary<string, double> XtensaPerSlotByMethod { get; init; } = new Dictionary<string, double>();

    /// <summary>The share of the time that the slots' work takes, at the board's speed or the estimated one.</summary>
    public double BusyShare { get; init; }

    /// <summary>The share of the time in which the chip is not asleep. It is 1 unless the board may sleep.</summary>
    public double AwakeShare { get; init; } = 1;

    public string ToJson() => JsonSerializer.Serialize(this, Json);

    internal static Cost FromJson(string json) => JsonSerializer.Deserialize<Cost>(json, Json)!;
}
