using BenchmarkDotNet.Attributes;
using OnboardDecoder.Firmware;
using OnboardDecoder.Simulation;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Benchmarks;

/// <summary>
/// Real air that is already in memory: 30.7 s of light DR8, and 41 s of a busy orbit with both rates.
/// </summary>
public class AirTime
{
    private readonly Pass _light = StandardPasses.Air(DataRate.DR8, 150);
    private readonly Pass _orbit = StandardPasses.Orbit(2, bothRates: true);

    [Benchmark]
    public int Light() => Replay.Decode(_light.Settings, _light.Matrix).Count;

    [Benchmark]
    public int Orbit() => Replay.Decode(_orbit.Settings, _orbit.Matrix).Count;
}
