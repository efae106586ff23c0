using OnboardDecoder.Hal;

namespace OnboardDecoder.Gateware;

/// <summary>
/// The simulated gateware from after its decimator: samples go in, and records come out at its SPI pins.
/// </summary>
internal sealed class RecordingConcentrator : IDisposable
{
    /// <summary>The widest channel that the gateware serves.</summary>
    public const int MaxColumns = 368;

    private const byte SamplesCommand = (byte)'S';

    private static readonly BenchDesign Design = new("recording_concentrator", "recording_bench.cpp");

    private readonly RunningBench _bench;

    /// <param name="stop">Ends a build. The simulation itself goes on, so that the slots under way can finish.</param>
    public RecordingConcentrator(Action onBuilding, CancellationToken stop)
    {
        BenchBuilder.Build(Design, onBuilding, stop);
        _bench = new RunningBench(Design, stop: CancellationToken.None);
        Spi = new SimulatedSpiBus(_bench);
    }

    public ISpiBus Spi { get; }

    /// <summary>Feeds pairs of I and Q at 250 kS/s. The next transfer finds every record that they complete.</summary>
    public void Measure(ReadOnlySpan<short> pairs)
    {
        _bench.Write(SamplesCommand);
        _bench.Write(pairs.Length / 2);
        _bench.Write(pairs);
    }

    public void Dispose() => _bench.Dispose();
}
