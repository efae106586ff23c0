#nullable enable
using System.Numerics;
using OnboardDecoder.Gateware;

namespace OnboardDecoder.Tests;

/// <summary>The gateware's radio_front behind a model of the radio, in hal/Gateware/sim/front_bench.cpp.</summary>
internal sealed class FrontBench : IDisposable
{
    /// <summary>The channel's centre lies so far above the radio's tuning.</summary>
    public const double IfHertz = 125_000;

    // The clock is measured, and the filters are full, well within this time.
    private const double SettlingSeconds = 0.0005;

    private static readonly BenchDesign Design = new("radio_front", "front_bench.cpp");

    private readonly RunningBench _bench;

    public FrontBench(double megahertz)
    {
        Needs.Verilator();
        _bench = new RunningBench(Design);
        Megahertz = megahertz;
    }

    /// <summary>The radio's clock, or 0 to stop it.</summary>
    public double Megahertz { get; set; }

    public ReceiverFaults Faults { get; set; }

    /// <summary>Runs on with a tone at so many hertz from the channel's centre, and returns every sample.</summary>
    public Sample[] Run(double seconds, double hertz = 0, double amplitude = 0)
    {
        _bench.Write<double>([seconds, Megahertz * 1e6, IfHertz + hertz, amplitude]);
        _bench.Write(Faults);
        var samples = new Sample[_bench.Read<int>()];
        _bench.Read<Sample>(samples);
        return samples;
    }

    /// <summary>The same once the tone has passed through the filters, in the units of its amplitude.</summary>
    public Complex[] Listen(double seconds, double hertz = 0, double amplitude = 0)
    {
        Run(SettlingSeconds, hertz, amplitude);
        return Array.ConvertAll(Run(seconds, hertz, amplitude), sample => sample.Value);
    }

    public void Dispose() => _bench.Dispose();

    public readonly record struct Sample(short I, short Q, byte Megahertz, bool IsClipped)
    {
        public Complex Value => new Complex(I, Q) * ReceiverFaults.FullScale / -short.MinValue;
    }
}
