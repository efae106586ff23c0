using OnboardDecoder.Gateware;

namespace OnboardDecoder.Tests;

/// <summary>Skips a skippable test, with the reason, if a tool that it needs is not installed.</summary>
internal static class Needs
{
    public static void Verilator() => Tools(GatewareTool.ForSimulation);

    public static void Tools(IEnumerable<GatewareTool> tools)
    {
        string missing = GatewareTool.WhatIsMissing(tools);
        Skip.If(missing != null, missing);
    }
}
