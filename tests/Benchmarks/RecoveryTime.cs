using BenchmarkDotNet.Attributes;
using OnboardDecoder.Firmware;
using OnboardDecoder.Signals;
using OnboardDecoder.Simulation;

namespace OnboardDecoder.Benchmarks;

/// <summary>From 10 s of samples that are already in memory to their payloads, in orbit and with both rates.</summary>
[MemoryDiagnoser]
public class RecoveryTime
{
    private const int Slots = 100;
    private const double AltitudeKm = 550;
    private const double SnrDb = 15;
    private const double WideSampleRate = 2.4e6;

    private readonly ChannelPlacement _placement = new(DataRate.DR8, ChannelPlacement.DopplerGuard);
    private HeldRecording _wideRecording = null!;
    private DecoderSettings _settings = null!;
    private HeldRecording _recording = null!;

    [Params(10, 400)]
    public int Frames { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        var orbit = new Orbit(AltitudeKm, Orbit.CarrierOf(DataRate.DR8));
        var traffic = new AirTraffic(DataRate.DR8, Slots, Frames) { Orbit = orbit, MixesBothRates = true };
        var random = new Random(1);
        IReadOnlyList<Transmission> sent = traffic.Draw(random);
        _recording = new HeldRecording(new IqSynthesiser(traffic, sent, _placement.WorkingRate, SnrDb, random));
        _wideRecording = new HeldRecording(new IqSynthesiser(traffic, sent, WideSampleRate, SnrDb, random));
        _settings = Recovery.Settings(_placement, traffic.DriftToSearch);
        _settings.HearsBothRates = true;
    }

    [Benchmark]
    public int Recover()
    {
        int payloads = 0;
        new Recovery(_recording.FromTheStart(), _placement, _settings).Run(_ => payloads++);
        return payloads;
    }

    /// <summary>The same air at 2.4 MS/s, with no channel given.</summary>
    [Benchmark]
    public int RecoverWholeBand()
    {
        Band band = Band.Whole(WideSampleRate, swapIq: false, name: "the benchmark's recording");
        var recovery = new Recovery(_wideRecording.FromTheStart(), band, _settings) { HearsAnyChannel = true };
        int payloads = 0;
        recovery.Run(_ => payloads++);
        return payloads;
    }
}
