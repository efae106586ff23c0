using BenchmarkDotNet.Attributes;
using OnboardDecoder.Firmware;
using OnboardDecoder.Simulation;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Benchmarks;

/// <summary>30.7 s of real air at DR8, already in memory.</summary>
public class AirTime
{
    private readonly Pass _light = StandardPasses.Air(DataRate.DR8, 150);
    private readonly Pass _doppler = StandardPasses.Air(DataRate.DR8, 250, 300, 20_000);

    [Benchmark]
    public int Light() => Replay.Decode(_light.Settings, _light.Matrix).Count;

    [Benchmark]
    public int Doppler() => Replay.Decode(_doppler.Settings, _doppler.Matrix).Count;
}
