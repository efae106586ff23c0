namespace OnboardDecoder.Gateware;

/// <summary>What Verilator makes one program from.</summary>
/// <param name="TopModule">The Verilog module, which the bench sees as the class <c>V</c> + its name.</param>
/// <param name="BenchFile">The name of the C++ file in hal/Gateware/sim that drives the module's pins.</param>
/// <param name="Parameters">Values for the module's parameters. The bench gets each as a macro of that name.</param>
internal sealed record BenchDesign(string TopModule, string BenchFile, params (string Name, long Value)[] Parameters);
