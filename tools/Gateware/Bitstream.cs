namespace OnboardDecoder.Gateware;

/// <summary>The concentrator as an iCEBreaker loads it, and the report on it.</summary>
internal sealed record Bitstream(byte[] Bytes, PlacementReport Report)
{
    /// <summary>With one seed, the same tools give the same bitstream every time.</summary>
    public const int StandardSeed = 1;

    private const string TopModule = "icebreaker_top";
    private const string PinFile = "icebreaker.pcf";

    // Yosys knows the iCE40's primitives itself. Files with their names are only for the lint.
    private const string PrimitivePrefix = "SB_";

    /// <param name="onStep">Told of each step as it begins.</param>
    public static Bitstream Build(int seed, Action<string> onStep, CancellationToken stop)
    {
        GatewareTool.Require(GatewareTool.ForBitstream);
        using var scratch = new ScratchFolder();
        string netlist = scratch["netlist.json"];
        string routed = scratch["routed.asc"];
        string report = scratch["report.json"];
        string packed = scratch["packed.bin"];

        onStep("Synthesising with Yosys.");
        Synthesise(scratch, netlist, stop);

        // A design that is too slow is still reported in full. The caller judges it.
        onStep("Placing and routing with nextpnr. This takes a minute or two.");
        string[] chip = ["--up5k", "--package", "sg48", "--pcf", scratch[PinFile]];
        string[] files = ["--json", netlist, "--asc", routed, "--report", report];
        GatewareTool.Nextpnr.RunToSuccess([.. chip, .. files, "--seed", $"{seed}", "--timing-allow-fail"], stop);

        GatewareTool.Icepack.RunToSuccess([routed, packed], stop);
        return new Bitstream(File.ReadAllBytes(packed), PlacementReport.Parse(File.ReadAllText(report)));
    }

    private static void Synthesise(ScratchFolder scratch, string netlist, CancellationToken stop)
    {
        IReadOnlyList<string> sources = GatewareSources.NeededBy(TopModule + ".v", PinFile);
        GatewareSources.WriteTo(scratch.Path, sources);
        IEnumerable<string> modules =
            from name in sources
            where Path.GetExtension(name) == ".v" && !name.StartsWith(PrimitivePrefix, StringComparison.Ordinal)
            select scratch[name];

        string script = $"synth_ice40 -dsp -spram -top {TopModule}";
        GatewareTool.Yosys.RunToSuccess(["-q", "-p", script, "-o", netlist, .. modules], stop);
    }
}
