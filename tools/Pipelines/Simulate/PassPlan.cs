using OnboardDecoder.Firmware;
using OnboardDecoder.Simulation;

namespace OnboardDecoder.Pipelines;

/// <summary>A pass to simulate. The same plan always gives the same files.</summary>
internal abstract record PassPlan
{
    public required int Seed { get; init; }

    public required ModelDetector Detector { get; init; }
}

/// <summary>A pass in the paper's model.</summary>
/// <param name="Rate">The rate whose sequences are used, or null for the paper's random ones.</param>
internal sealed record SlottedPlan(DataRate? Rate, int Fragments, int Slots, int Frames) : PassPlan;

/// <summary>A pass of real air.</summary>
internal sealed record AirPlan(AirTraffic Traffic) : PassPlan
{
    /// <summary>The share of the frames that go to known.csv instead of truth.csv, or null for no such file.</summary>
    public double? KnownShare { get; init; }

    public bool ListsHeaderless { get; init; }

    public RecordingPlan? Recording { get; init; }
}
