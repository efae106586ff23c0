using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Simulation;

/// <summary>
/// What a receiver would record of some transmissions, made as it is read: GMSK with a new phase on each hop, in white
/// noise.
/// </summary>
/// <param name="sent">The frames, in order of their start.</param>
/// <param name="snrDb">
/// The weakest frame's power over the noise in one column, which is also its energy for each bit over the noise
/// density.
/// </param>
public sealed class IqSynthesiser(
    AirTraffic traffic,
    IReadOnlyList<Transmission> sent,
    double sampleRate,
    double snrDb,
    Random random
) : IIqSource
{
    // The RMS of I and of Q, as a share of full scale.
    private const double Level = 0.12;

    // So much of the strongest frame's power counts on top of the mean, as room for its peaks.
    private const double ShareOfStrongest = 0.25;

    // Three headers are on the air for about so many slots.
    private const int HeaderAirSlots = 7;

    private readonly List<ModulatedHop> _unfinishedHops = [];
    private int _framesBegun;
    private long _position;
    private double? _noiseDeviation;

    public double SampleRate => sampleRate;

    public long Samples => SamplesIn(traffic.Slots, sampleRate);

    /// <summary>Hz from the recording's centre to the channel's, or to that of the first of several.</summary>
    public double ChannelOffset { get; init; }

    public bool OmitsHeaders { get; init; }

    /// <summary>Whether each header's bits are random, so that its energy is there and nothing can decode it.</summary>
    internal bool JamsHeaders { get; init; }

    /// <summary>
    /// Whether each frame has a real transmitter's lead-in of 7 ms, and its gap of 0.3 ms between hops.
    /// </summary>
    public bool HasRealHops { get; init; }

    /// <summary>Hears of progress within a block too, since a block of dense traffic takes seconds.</summary>
    internal WorkReport? Report { get; init; }

    /// <summary>The deviation of the noise in I, and in Q.</summary>
    internal double NoiseDeviation => _noiseDeviation ??= ChooseNoiseDeviation();

    private HopPainter Painter => field ??= new HopPainter(sampleRate, ChannelOffset);

    public int Read(Span<float> i, Span<float> q)
    {
        int count = (int)Math.Min(i.Length, Samples - _position);
        FillWithNoise(i[..count], q[..count]);
        BeginFramesBefore(_position + count);
        foreach (ModulatedHop hop in _unfinishedHops)
        {
            Report?.Invoke(_position, Samples, "samples");
            Painter.Add(hop, _position, i[..count], q[..count]);
        }

        _position += count;
        _unfinishedHops.RemoveAll(hop => Painter.EndsBy(hop, _position));
        Report?.Invoke(_position, Samples, "samples");
        return count;
    }

    internal static long SamplesIn(int slots, double sampleRate) =>
        (long)Math.Round(slots * Units.SlotSeconds * sampleRate);

    /// <summary>Gaussian noise, by the Box-Muller transform.</summary>
    private void FillWithNoise(Span<float> i, Span<float> q)
    {
        double deviation = NoiseDeviation;
        for (int index = 0; index < i.Length; index++)
        {
            (double sine, double cosine) = double.SinCosPi(2 * random.NextDouble());
            double radius = deviation * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble()));
            i[index] = (float)(radius * cosine);
            q[index] = (float)(radius * sine);
        }
    }

    private void BeginFramesBefore(long sample)
    {
        while (_framesBegun < sent.Count)
        {
            Transmission frame = sent[_framesBegun];
            double earliestSlot = frame.Start - FrameLimits.SlotsBeforePayload(frame.Headers);
            double earliestSample = earliestSlot * Units.SlotSeconds * sampleRate;
            if (earliestSample >= sample)
                return;

            Begin(frame);
            _framesBegun++;
        }
    }

    private void Begin(Transmission frame)
    {
        double amplitude = NoiseDeviation * Math.Sqrt(2 * SignalOverNoise(frame));
        List<SentHop> hops = FrameEncoder.Hops(
            frame.Layout,
            frame.SyncWord,
            frame.Sequence,
            frame.CodeRate,
            frame.Headers,
            frame.Payload
        );
        if (JamsHeaders)
            hops = hops.ConvertAll(hop => hop.Number < 0 ? WithRandomBits(hop) : hop);
        if (frame.HasRandomFragments)
            hops = hops.ConvertAll(hop => hop.Number >= 0 ? WithRandomBits(hop) : hop);
        if (HasRealHops)
            hops = SentHop.WithRealEdges(hops);

        foreach (SentHop hop in hops.Skip(OmitsHeaders ? frame.Headers : 0))
        {
            int leadInBits = HasRealHops && hop.Number == -frame.Headers ? SentHop.LeadInBits : 0;
            _unfinishedHops.Add(new ModulatedHop(frame, hop, amplitude, random.NextDouble(), leadInBits));
        }
    }

    private SentHop WithRandomBits(SentHop hop) => hop with { Bits = random.GetItems([false, true], hop.Bits.Length) };

    /// <summary>A frame's power over that of the noise in the whole recording.</summary>
    private double SignalOverNoise(Transmission frame) =>
        frame.Power * Math.Pow(10, snrDb / 10) * Units.ColumnHertz / sampleRate;

    /// <summary>The gain is set as an operator would set it, to leave headroom above all that is received.</summary>
    private double ChooseNoiseDeviation()
    {
        double energy = sent.Sum(frame => SignalOverNoise(frame) * (frame.Fragments + HeaderAirSlots));
        double meanPower = energy / traffic.Slots;
        double strongestPower = sent.Count == 0 ? 0 : sent.Max(SignalOverNoise);
        return Level / Math.Sqrt(1 + meanPower + ShareOfStrongest * strongestPower);
    }
}
