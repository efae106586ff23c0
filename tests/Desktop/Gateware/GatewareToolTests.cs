using OnboardDecoder.Gateware;

namespace OnboardDecoder.Tests;

public class GatewareToolTests
{
    [SkippableTheory]
    [InlineData("bitstream out.bin", "yosys nextpnr-ice40 fpga-icestorm")]
    [InlineData(
        "flags air.cs16 --sample-rate 250000 --data-rate DR8 --detector gateware --output out.bin",
        "verilator make g++"
    )]
    public void AVerbSaysWhatToInstallAndLeavesNoFile(string command, string packages)
    {
        using var shell = new Shell();
        File.WriteAllBytes(shell["air.cs16"], new byte[200_000]);

        Outcome outcome = shell.Run($"mkdir bin; ln -s \"$(command -v dotnet)\" bin; PATH=$PWD/bin; obdec {command}");

        outcome.IsRefused($"apt-get install {packages}");
        Assert.Equal([shell["air.cs16"]], Directory.GetFiles(shell[""]));
    }

    [SkippableFact]
    public void EachToolForSimulationGivesItsVersion()
    {
        Needs.Verilator();

        Assert.All(GatewareTool.ForSimulation, tool => Assert.Matches(@"^\d+\.\d+", tool.Version(default)));
    }
}
