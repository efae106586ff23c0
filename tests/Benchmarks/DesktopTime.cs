using BenchmarkDotNet.Attributes;
using OnboardDecoder.Simulation;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Benchmarks;

/// <summary>
/// A whole pass that is already in memory. The firmware's time includes its start-up, the emulated SPI and the packet
/// parser.
/// </summary>
[MemoryDiagnoser]
public class DesktopTime
{
    private Pass _pass = null!;
    private PlainSearch _plain = null!;

    [Params("DR8 60% busy", "paper 2000x30", "paper 3300x10", "paper 3300x90")]
    public string Workload { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        _pass = Workload switch
        {
            "paper 2000x30" => StandardPasses.Paper(2000, 30),
            "paper 3300x10" => StandardPasses.Paper(3300, 10),
            "paper 3300x90" => StandardPasses.Paper(3300, 90),
            _ => StandardPasses.Headline(),
        };
        _plain = new PlainSearch(_pass);
    }

    [Benchmark(Baseline = true)]
    public int AsPrinted() => _plain.Run(earlyExit: false).Count;

    [Benchmark]
    public int WithEarlyExit() => _plain.Run(earlyExit: true).Count;

    [Benchmark]
    public int Firmware()
    {
        int frames = 0;
        new Replay(_pass.Settings).Run([_pass.Matrix.Reader()], _ => frames++);
        return frames;
    }
}
