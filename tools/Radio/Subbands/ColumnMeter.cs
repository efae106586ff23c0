using System.Numerics;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>
/// Measures the mean power in columns, over so many samples. It keeps buffers, and so serves one thread.
/// </summary>
internal sealed class ColumnMeter(SubbandWindow window, int samples)
{
    // A filter of six bits keeps columns apart, and is short against a slot.
    private const int Taps = 23;
    private const int Reach = Taps / 2;

    /// <summary>The filter of the column at a subband's centre.</summary>
    public static readonly float[] Filter = Filters.LowPass(Taps, Units.ColumnHertz / 2);

    // A zero makes it a whole number of bits.
    private static readonly float[] PaddedFilter = [.. Filter, 0];

    private readonly Signal _subband = new(samples + PaddedFilter.Length);

    /// <summary>The share of the noise in 488 Hz that is measured.</summary>
    public static float NoiseShare { get; } = Signal.SamplesPerBit * Vectors.Dot(Filter, Filter);

    /// <summary>Writes the powers of a subband's two columns. At the band's edges, one of them may not exist.</summary>
    public void Measure(int subband, long firstSample, Span<float> powers)
    {
        window.Read(subband, firstSample - Reach, samples + 2 * Reach, into: _subband);
        (float lower, float upper) = Energies();
        int column = window.Plan.FirstColumn(subband);
        if (column >= 0)
            powers[column] = lower / samples;
        if (column + 1 < powers.Length)
            powers[column + 1] = upper / samples;
    }

    /// <summary>
    /// The upper column's filter is the lower one's, turned by a quarter from each tap to the next. So the taps are
    /// summed in four sets, by their place in the bit, and the same four sums give both columns.
    /// </summary>
    private (float Lower, float Upper) Energies()
    {
        float[] taps = PaddedFilter;
        Vector<float> lower = Vector<float>.Zero;
        Vector<float> upper = Vector<float>.Zero;
        for (int sample = 0; sample < samples; sample += ComplexLanes.Count)
        {
            // Slicing checks the bounds once for all the taps.
            ref float i = ref _subband.I.AsSpan(sample, taps.Length + ComplexLanes.Count)[0];
            ref float q = ref _subband.Q.AsSpan(sample, taps.Length + ComplexLanes.Count)[0];
            ComplexLanes first = default;
            ComplexLanes second = default;
            ComplexLanes third = default;
            ComplexLanes fourth = default;
            for (int tap = 0; tap < taps.Length; tap += Signal.SamplesPerBit)
            {
                nuint offset = (nuint)tap;
                first = first.PlusScaled(ref i, ref q, offset, taps[tap]);
                second = second.PlusScaled(ref i, ref q, offset + 1, taps[tap + 1]);
                third = third.PlusScaled(ref i, ref q, offset + 2, taps[tap + 2]);
                fourth = fourth.PlusScaled(ref i, ref q, offset + 3, taps[tap + 3]);
            }

            // The last vector may reach beyond the samples that count.
            Vector<int> counts = Vector.LessThan(Vector<int>.Indices, new Vector<int>(samples - sample));
            ComplexLanes inLower = first + third + (second + fourth);
            ComplexLanes inUpper = first - third + (second - fourth).QuarterTurnBack();
            lower += Vector.ConditionalSelect(counts, inLower.Power, Vector<float>.Zero);
            upper += Vector.ConditionalSelect(counts, inUpper.Power, Vector<float>.Zero);
        }

        return (Vector.Sum(lower), Vector.Sum(upper));
    }
}
