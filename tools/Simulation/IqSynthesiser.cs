using System.Numerics;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Simulation;

/// <summary>What a receiver would record of some transmissions, made as it is read: GMSK at BT 1, with a new phase on each hop, in white noise.</summary>
/// <param name="snrDb">The weakest frame's power over the noise in one column, which is also its energy for each bit over the noise density.</param>
public sealed class IqSynthesiser(
    AirTraffic traffic,
    IReadOnlyList<Transmission> sent,
    double sampleRate,
    double snrDb,
    Random random
) : IIqSource
{
    private const int StepsPerBit = 16;
    private const double Level = 0.12;

    // One bit's share of the phase's advance in each step: a Gaussian of BT 1 over a rectangle, cut to two bits.
    private static readonly double[] Pulse = MakePulse();

    private readonly HopMap _hops = new(new DecoderSettings { DataRate = traffic.Rate });
    private readonly List<Burst> _bursts = [];
    private int _next;
    private long _position;
    private double? _noise;

    public double SampleRate => sampleRate;

    public long Samples => (long)Math.Round(traffic.Slots * Units.SlotSeconds * sampleRate);

    /// <summary>Hz from the recording's centre to the channel's.</summary>
    public double ChannelOffset { get; init; }

    public bool OmitsHeaders { get; init; }

    public int Read(Span<float> i, Span<float> q)
    {
        int count = (int)Math.Min(i.Length, Samples - _position);
        _noise ??= NoiseDeviation();
        for (int index = 0; index < count; index++)
        {
            (double sine, double cosine) = double.SinCosPi(2 * random.NextDouble());
            double radius = _noise.Value * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble()));
            (i[index], q[index]) = ((float)(radius * cosine), (float)(radius * sine));
        }

        for (
            ;
            _next < sent.Count && (sent[_next].Start - 8) * Units.SlotSeconds * sampleRate < _position + count;
            _next++
        )
        {
            _bursts.AddRange(Bursts(sent[_next], _noise.Value * Math.Sqrt(2 * SignalOverNoise(sent[_next]))));
        }

        foreach (Burst burst in _bursts)
            Add(burst, i[..count], q);
        _position += count;
        _bursts.RemoveAll(burst => burst.SampleAt(burst.Turns.Length - 1, sampleRate) <= _position);
        return count;
    }

    private static double[] MakePulse()
    {
        double deviation = Math.Sqrt(Math.Log(2)) / Math.Tau * StepsPerBit;
        double[] pulse =
        [
            .. Enumerable
                .Range(-StepsPerBit / 2, 2 * StepsPerBit)
                .Select(step =>
                    Enumerable
                        .Range(0, StepsPerBit)
                        .Sum(inBit => Math.Exp(-Math.Pow((step - inBit) / deviation, 2) / 2))
                ),
        ];
        double sum = pulse.Sum();
        return [.. pulse.Select(share => share / sum)];
    }

    private double SignalOverNoise(Transmission frame) =>
        frame.Power * Math.Pow(10, snrDb / 10) * Units.ColumnHertz / sampleRate;

    /// <summary>The gain is set as an operator would, to leave headroom above the mean power and above the strongest frame.</summary>
    private double NoiseDeviation()
    {
        double mean = sent.Sum(frame => SignalOverNoise(frame) * (frame.Fragments + 7)) / traffic.Slots,
            strongest = sent.Select(SignalOverNoise).DefaultIfEmpty().Max();
        return Level / Math.Sqrt(1 + mean + strongest / 4);
    }

    private IEnumerable<Burst> Bursts(Transmission frame, double amplitude)
    {
        bool[] bits = FrameEncoder.Encode(frame.Rate, frame.Sequence, frame.Payload);
        foreach ((int hop, int firstBit, int length) in frame.Hops().Where(part => part.Hop >= 0 || !OmitsHeaders))
        {
            double[] turns = new double[length * StepsPerBit + 1];
            for (int bit = 0; bit < length; bit++)
            {
                for (int tap = 0; tap < Pulse.Length; tap++)
                {
                    if (bit * StepsPerBit + tap - StepsPerBit / 2 + 1 is int step and > 0 && step < turns.Length)
                    {
                        turns[step] +=
                            (bits[frame.Rate.Headers() * Units.HeaderBits + firstBit + bit] ? 0.25 : -0.25)
                            * Pulse[tap];
                    }
                }
            }

            turns[0] = random.NextDouble();
            for (int step = 1; step < turns.Length; step++)
            {
                double slots = (firstBit + (step - 0.5) / StepsPerBit) / Units.FragmentBits;
                double hertz =
                    ChannelOffset
                    + ChannelPlacement.Hertz(
                        frame.Rate,
                        _hops.Column(frame.Sequence, hop) + frame.OffsetAt(hop, slots)
                    );
                turns[step] += turns[step - 1] + hertz / (StepsPerBit * Units.ColumnHertz);
            }

            yield return new Burst(frame.Start * Units.FragmentBits + firstBit, amplitude, turns);
        }
    }

    /// <summary>Within a step the frequency is constant, so each sample is the last one turned.</summary>
    private void Add(Burst burst, Span<float> i, Span<float> q)
    {
        double perStep = sampleRate / (StepsPerBit * Units.ColumnHertz),
            origin = burst.SampleAt(0, sampleRate);
        for (
            int step = (int)Math.Clamp((_position - origin) / perStep - 1, 0, burst.Turns.Length);
            step < burst.Turns.Length - 1;
            step++
        )
        {
            double from = burst.SampleAt(step, sampleRate),
                rate = (burst.Turns[step + 1] - burst.Turns[step]) / perStep;
            long first = Math.Max(_position, (long)Math.Ceiling(from)),
                end = Math.Min(_position + i.Length, (long)Math.Ceiling(burst.SampleAt(step + 1, sampleRate)));
            if (first >= _position + i.Length)
                return;
            Complex phasor = Complex.FromPolarCoordinates(
                    burst.Amplitude,
                    Math.Tau * ((burst.Turns[step] + rate * (first - from)) % 1)
                ),
                turn = Complex.FromPolarCoordinates(1, Math.Tau * rate);
            for (int index = (int)(first - _position); index < end - _position; index++, phasor *= turn)
            {
                i[index] += (float)phasor.Real;
                q[index] += (float)phasor.Imaginary;
            }
        }
    }

    /// <summary>One hop: its phase in turns at each step, from a start that is counted in bits.</summary>
    private sealed record Burst(double Start, double Amplitude, double[] Turns)
    {
        public double SampleAt(int step, double sampleRate) =>
            (Start + (double)step / StepsPerBit) / Units.ColumnHertz * sampleRate;
    }
}
