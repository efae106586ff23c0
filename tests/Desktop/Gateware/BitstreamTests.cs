using OnboardDecoder.Gateware;
using OnboardDecoder.Harness;
using OnboardDecoder.Pipelines;

namespace OnboardDecoder.Tests;

/// <summary>
/// What obdec bitstream makes of the tools' results. The build itself is slow, and is left to .ci/run.
/// </summary>
public sealed class BitstreamTests : IDisposable
{
    private static readonly byte[] Built = [0x7E, 0xAA, 0x99, 0x7E];

    private readonly Workspace _work = new();

    [Fact]
    public void ABitstreamThatMeetsTimingIsKeptAndReported()
    {
        (bool isMet, string report) = Run(coreMegahertz: 24, radioMegahertz: 51.5);

        Assert.True(isMet);
        Assert.Equal(Built, File.ReadAllBytes(_work["out.bin"]));
        Assert.Matches(@"Logic cells +4,321 of 5,280", report);
        Assert.Matches(@"Radio clock +51\.50 MHz reached, 36 needed: met", report);
    }

    [Theory]
    [InlineData(23.99, 50, "Core clock")]
    [InlineData(30, 35.99, "Radio clock")]
    public void EitherClockCanFailItAndNoFileIsLeft(double coreMegahertz, double radioMegahertz, string slowClock)
    {
        (bool isMet, string report) = Run(coreMegahertz, radioMegahertz);

        Assert.False(isMet);
        Assert.Empty(_work.Files);
        Assert.StartsWith(slowClock, Assert.Single(report.Split('\n'), line => line.Contains("NOT MET")));
    }

    [Fact]
    public void AClockThatWasNotTimedIsAnErrorAndNotAPass()
    {
        string json = Report(30, 50).Replace("radio_clk", "other");

        Assert.Contains("radio clock", Assert.Throws<InputException>(() => PlacementReport.Parse(json)).Message);
    }

    [Fact]
    public void TheDesignIsFoundFromItsTopLevelWithoutTheBenches()
    {
        IReadOnlyList<string> sources = GatewareSources.NeededBy("icebreaker_top.v");

        Assert.Contains("spi_pins.v", sources);
        Assert.Contains("radio_if.vh", sources);
        Assert.DoesNotContain("recording_concentrator.v", sources);
    }

    public void Dispose() => _work.Dispose();

    private static string Report(double coreMegahertz, double radioMegahertz) =>
        $$"""
            {
              "fmax": {
                "clk": { "achieved": {{coreMegahertz}}, "constraint": 24 },
                "radio_clk$SB_IO_IN_$glb_clk": { "achieved": {{radioMegahertz}}, "constraint": 36 }
              },
              "utilization": {
                "ICESTORM_LC": { "available": 5280, "used": 4321 },
                "ICESTORM_RAM": { "available": 30, "used": 20 },
                "ICESTORM_SPRAM": { "available": 4, "used": 4 },
                "ICESTORM_DSP": { "available": 8, "used": 6 },
                "ICESTORM_PLL": { "available": 1, "used": 1 }
              }
            }
            """;

    private (bool IsMet, string Report) Run(double coreMegahertz, double radioMegahertz)
    {
        using var output = new StringWriter();
        var terminal = new Terminal(Stream.Null, output, TextWriter.Null, false, CancellationToken.None);
        using var run = new RunContext(terminal.Streams, CancellationToken.None);
        var bitstream = new Bitstream(Built, PlacementReport.Parse(Report(coreMegahertz, radioMegahertz)));
        return (BitstreamPipeline.Run(run, _work["out.bin"], () => bitstream), output.ToString());
    }
}
