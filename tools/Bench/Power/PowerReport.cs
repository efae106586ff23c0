namespace OnboardDecoder.Bench;

/// <summary>What an export shows. A figure that it does not allow is null, and a note says what is needed.</summary>
/// <param name="ActivitySource">How active time was told from idle time.</param>
/// <param name="EnergyPerSlotMj">The mean for 102.4 ms, idle time included.</param>
/// <param name="ActiveEnergyPerSlotMj">The mean for one active pulse.</param>
/// <param name="LatencyMs">The lengths of the active pulses.</param>
public sealed record PowerReport(
    string Instrument,
    long Samples,
    double Seconds,
    string? ActivitySource,
    double? MeanCurrentMa,
    double? IdleCurrentMa,
    double? ActiveCurrentMa,
    double? DutyCycle,
    double? EnergyPerSlotMj,
    double? ActiveEnergyPerSlotMj,
    double? EnergyPerFrameMj,
    Percentiles? LatencyMs,
    IReadOnlyList<string> Notes
);
