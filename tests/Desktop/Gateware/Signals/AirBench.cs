#nullable enable
using System.Numerics;
using OnboardDecoder.Gateware;

namespace OnboardDecoder.Tests;

/// <summary>
/// The whole concentrator behind a model of the Pmod, as hal/Gateware/sim/air_bench.cpp runs it. It is also the board's
/// clock, so simulated time passes as the firmware uses its bus and sleeps.
/// </summary>
internal sealed class AirBench : IClock, IDisposable
{
    private static readonly BenchDesign Design = new("concentrator_core", "air_bench.cpp");

    private readonly RunningBench _bench;

    /// <param name="air">One transmitter from time 0 on, at 250 kS/s.</param>
    /// <param name="centreHertz">The radio frequency that is 0 Hz in those samples.</param>
    public AirBench(ReceiverFaults faults, Complex[] air, double centreHertz)
    {
        Needs.Verilator();
        _bench = new RunningBench(Design);
        Spi = new SimulatedSpiBus(_bench);
        _bench.Write(faults);

        // The bench takes an amplitude and a frequency for each step, which it follows exactly at the radio's rate.
        _bench.Write(air.Length - 1);
        foreach ((Complex sample, Complex next) in air.Zip(air.Skip(1)))
        {
            double turns = (next * Complex.Conjugate(sample)).Phase / Math.Tau;
            _bench.Write<double>([sample.Magnitude, centreHertz + turns * PlainSpectra.SampleRate]);
        }
    }

    public ISpiBus Spi { get; }

    public int Microseconds()
    {
        _bench.Write((byte)'T');
        return _bench.Read<int>();
    }

    public void Idle()
    {
        _bench.Write((byte)'W');
        _bench.Write(RuntimeTick.Microseconds);
    }

    public void StopTheRadiosCrystal() => _bench.Write((byte)'K');

    public void Dispose() => _bench.Dispose();
}
