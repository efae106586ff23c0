#nullable enable
using System.Numerics;

namespace OnboardDecoder.Tests;

/// <summary>From a transmitter, through the radio's bit streams, the gateware and the firmware, to the UART.</summary>
public class WholeWayTests
{
    // The firmware needs the first two slots to start the radio, and the detector needs some noise before the headers.
    private const double FirstFragmentSlot = 8.2;

    // The detector needs a slot after the frame's last, too.
    private const int SlotsOfAir = 14;

    private const double Amplitude = 0.4;
    private const double DecibelsAboveNoise = 70;

    [SkippableFact]
    public void AFrameFromTheDeskLeavesTheUartAlone()
    {
        var sent = new Transmission(DataRate.DR9, FirstFragmentSlot, 77, Offset: 3, 0, Power: 1, Scene.Payload(12));
        ReceiverFaults faults = ReceiverFaults.Worst.WithNoiseBelow(Amplitude, DecibelsAboveNoise);
        using var bench = new AirBench(faults, WithoutNoise(sent), RadioDriver.DefaultHertz);

        // A short limit on the frames' length brings the report sooner, and each slot costs seconds to simulate.
        DecoderSettings settings = DecoderSettings.ForAir(DataRate.DR9);
        settings.MostFragments = DecoderSettings.ScreenedFragments;
        var rig = new Rig();
        var ports = new BoardPorts(bench.Spi, rig.Link, bench, rig.Marker, rig.Watchdog, new UnknownHeap());
        var firmware = new SlotLoop(ports, settings, new MemoryPlan().Include(settings));
        List<Telemetry> packets = [];
        var parser = new TelemetryParser(packets.Add);
        void RunUntilSlot(int slot)
        {
            while (bench.Microseconds() < slot * DataRates.SlotMicroseconds)
            {
                firmware.StepOrIdle();
                rig.Link.Drain(parser.Feed);
            }
        }

        RunUntilSlot(SlotsOfAir);
        Assert.Equal(RadioState.Receiving, (RadioState)firmware.Counters.Read(Counter.RadioState));

        // Without the radio's clock, the slots go on as blank ones, and are several times faster to simulate.
        bench.StopTheRadiosCrystal();
        RunUntilSlot((int)FirstFragmentSlot + settings.Window + 2);

        Frame found = Assert.Single(packets.OfType<Detections>().SelectMany(batch => batch.Frames));
        Assert.Equal(sent.Truth.Unrated, found.Unrated);
        Assert.Equal((0, 0), (parser.Damaged, parser.Lost));
        Assert.Equal(1, firmware.Counters.Read(Counter.RadioClockStops));
        Assert.Equal(0, firmware.Counters.Read(Counter.SlotsClipped));
    }

    private static Complex[] WithoutNoise(Transmission frame)
    {
        const double NoiselessDecibels = 200;
        var traffic = new AirTraffic(frame.Rate, SlotsOfAir, 1);
        var source = new IqSynthesiser(traffic, [frame], PlainSpectra.SampleRate, NoiselessDecibels, new Random(1))
        {
            HasRealHops = true,
        };
        float[] i = new float[source.Samples];
        float[] q = new float[source.Samples];
        source.Read(i, q);

        Complex[] samples = [.. i.Zip(q, (real, imaginary) => new Complex(real, imaginary))];
        double gain = Amplitude / samples.Max(sample => sample.Magnitude);
        return Array.ConvertAll(samples, sample => gain * sample);
    }
}
