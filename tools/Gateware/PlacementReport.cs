using System.Text.Json;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Gateware;

internal sealed record ResourceUse(string Name, int Used, int Available);

internal sealed record ClockSpeed(string Name, double ReachedMegahertz, double NeededMegahertz)
{
    public bool IsMet => ReachedMegahertz >= NeededMegahertz;
}

/// <summary>What the placed and routed design uses of the FPGA, and how fast its clocks may run.</summary>
internal sealed record PlacementReport(IReadOnlyList<ResourceUse> Resources, IReadOnlyList<ClockSpeed> Clocks)
{
    private const double CoreMegahertz = 24;
    private const double FastestRadioMegahertz = 36;

    private static readonly (string Cell, string Name)[] ResourceKinds =
    [
        ("ICESTORM_LC", "Logic cells"),
        ("ICESTORM_RAM", "Block RAMs"),
        ("ICESTORM_SPRAM", "Single-port RAMs"),
        ("ICESTORM_DSP", "Multipliers"),
        ("ICESTORM_PLL", "PLLs"),
    ];

    public bool MeetsTiming => Clocks.All(clock => clock.IsMet);

    /// <summary>Reads the file that nextpnr writes for its option --report.</summary>
    public static PlacementReport Parse(string json)
    {
        using var report = JsonDocument.Parse(json);
        JsonElement utilisation = report.RootElement.GetProperty("utilization");
        IEnumerable<ResourceUse> resources =
            from kind in ResourceKinds
            let use = utilisation.GetProperty(kind.Cell)
            select new ResourceUse(
                kind.Name,
                use.GetProperty("used").GetInt32(),
                use.GetProperty("available").GetInt32()
            );

        // The design has two clocks. nextpnr names each after one of its nets, and the radio's keeps its pin's name.
        ILookup<bool, double> reached = report
            .RootElement.GetProperty("fmax")
            .EnumerateObject()
            .ToLookup(
                clock => clock.Name.Contains("radio_clk", StringComparison.Ordinal),
                clock => clock.Value.GetProperty("achieved").GetDouble()
            );
        return new PlacementReport(
            [.. resources],
            [
                Slowest("Core clock", reached[false], CoreMegahertz),
                Slowest("Radio clock", reached[true], FastestRadioMegahertz),
            ]
        );
    }

    private static ClockSpeed Slowest(string name, IEnumerable<double> reached, double needed) =>
        reached.Any()
            ? new ClockSpeed(name, reached.Min(), needed)
            : throw new InputException(
                GatewareTool.Nextpnr.Name,
                $"its report has no timing for the {name.ToLowerInvariant()}."
            );
}
