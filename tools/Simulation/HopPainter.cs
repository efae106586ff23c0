using System.Numerics;
using OnboardDecoder.Ground;
using OnboardDecoder.Signals;
using static OnboardDecoder.Signals.Gmsk;

namespace OnboardDecoder.Simulation;

/// <summary>A header or a fragment, as it goes on the air.</summary>
/// <param name="FirstTurns">Its phase at its start.</param>
/// <param name="LeadInBits">For so long before its first bit, the carrier is on without modulation.</param>
internal sealed record ModulatedHop(
    Transmission Frame,
    SentHop Sent,
    double Amplitude,
    double FirstTurns,
    int LeadInBits
)
{
    /// <summary>Its bits, and the next hop's first if the carrier stays on into that.</summary>
    public bool[] Bits { get; } = Sent.LateEnd > 0 ? [.. Sent.Bits, false] : Sent.Bits;

    /// <summary>Where the steps begin, counted from the first bit of the frame's first fragment.</summary>
    public int FirstBit => Hop.FirstBit(Sent.Number) - LeadInBits;

    public int Steps => (LeadInBits + Bits.Length) * StepsPerBit;

    /// <summary>The carrier is on from this step to <see cref="OffStep"/>. Neither need be whole.</summary>
    public double OnStep => Sent.LateStart * StepsPerBit;

    public double OffStep => (LeadInBits + Sent.Bits.Length + Sent.LateEnd) * StepsPerBit;
}

/// <summary>
/// Adds hops to blocks of samples. A hop's phase is worked out afresh for each block, since keeping it would take
/// a quarter of a megabyte for each frame on the air.
/// </summary>
/// <param name="channelOffset">Hz from the recording's centre to the first channel's.</param>
internal sealed class HopPainter(double sampleRate, double channelOffset)
{
    private const double BitsPerSecond = Units.ColumnHertz;
    private const double StepsPerSecond = StepsPerBit * BitsPerSecond;

    // No hop is longer than a header with a lead-in, and a part of one more bit.
    private readonly double[] _turns = new double[(SentHop.LeadInBits + Units.HeaderBits + 1) * StepsPerBit + 1];

    public bool EndsBy(ModulatedHop hop, long sample) => SampleAt(hop, hop.Steps) <= sample;

    /// <summary>Adds the part of the hop that lies in the block, whose first sample has the given number.</summary>
    public void Add(ModulatedHop hop, long blockStart, Span<float> i, Span<float> q)
    {
        long blockEnd = blockStart + i.Length;
        double hopStart = SampleAt(hop, 0);
        if (hopStart >= blockEnd)
            return;

        ReadOnlySpan<double> turns = PhaseAtEachStep(hop);
        double samplesPerStep = sampleRate / StepsPerSecond;
        int firstStep = (int)Math.Clamp((blockStart - hopStart) / samplesPerStep - 1, 0, hop.Steps);
        for (int step = firstStep; step < hop.Steps; step++)
        {
            double stepStart = SampleAt(hop, step);
            long first = Math.Max(blockStart, (long)Math.Ceiling(SampleAt(hop, Math.Max(step, hop.OnStep))));
            if (first >= blockEnd)
                return;

            long end = Math.Min(blockEnd, (long)Math.Ceiling(SampleAt(hop, Math.Min(step + 1, hop.OffStep))));
            double turnsPerSample = (turns[step + 1] - turns[step]) / samplesPerStep;
            double firstTurns = turns[step] + turnsPerSample * (first - stepStart);
            Range inBlock = (int)(first - blockStart)..(int)(Math.Max(first, end) - blockStart);
            AddTone(hop.Amplitude, firstTurns, turnsPerSample, i[inBlock], q[inBlock]);
        }
    }

    /// <summary>Within a step the frequency is constant, so each sample is the last one turned.</summary>
    private static void AddTone(
        double amplitude,
        double firstTurns,
        double turnsPerSample,
        Span<float> i,
        Span<float> q
    )
    {
        Complex phasor = Complex.FromPolarCoordinates(amplitude, Math.Tau * (firstTurns % 1));
        Complex rotation = Complex.FromPolarCoordinates(1, Math.Tau * turnsPerSample);
        for (int index = 0; index < i.Length; index++)
        {
            i[index] += (float)phasor.Real;
            q[index] += (float)phasor.Imaginary;
            phasor *= rotation;
        }
    }

    /// <summary>The phase in turns at the start of each step, and at the end of the last.</summary>
    private ReadOnlySpan<double> PhaseAtEachStep(ModulatedHop hop)
    {
        Span<double> turns = _turns.AsSpan(0, hop.Steps + 1);
        turns[0] = hop.FirstTurns;
        int leadInSteps = hop.LeadInBits * StepsPerBit;
        turns.Slice(1, leadInSteps).Clear();
        Modulate(hop.Bits, advances: turns[(1 + leadInSteps)..]);

        Transmission frame = hop.Frame;
        Layout layout = frame.Layout;
        double centreHertz = channelOffset + frame.ChannelHertz;
        int column = layout.Column(frame.Sequence, hop.Sent.Number);
        for (int step = 1; step < turns.Length; step++)
        {
            double slotsAtMiddle = (hop.FirstBit + (step - 0.5) / StepsPerBit) / Units.FragmentBits;
            double driftedColumn = column + frame.OffsetAt(hop.Sent.Number, slotsAtMiddle);
            double carrierHertz = centreHertz + layout.ColumnHertz(driftedColumn);
            turns[step] += turns[step - 1] + carrierHertz / StepsPerSecond;
        }

        return turns;
    }

    /// <summary>The time at which a step begins, in samples from the recording's start.</summary>
    private double SampleAt(ModulatedHop hop, double step)
    {
        double startBit = hop.Frame.Start * Units.FragmentBits + hop.FirstBit;
        return (startBit + step / StepsPerBit) / BitsPerSecond * sampleRate;
    }
}
