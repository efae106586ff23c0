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

    private static readonly float[] LowerFilter = Filters.LowPass(Taps, Units.ColumnHertz / 2);
    private static readonly TunedFilter UpperFilter = new(LowerFilter, Units.ColumnHertz);

    private readonly Signal _subband = new(samples + 2 * Reach);
    private readonly Signal _column = new(samples + 2 * Reach);

    /// <summary>The share of the noise in 488 Hz that is measured.</summary>
    public static float NoiseShare { get; } = Signal.SamplesPerBit * Vectors.Dot(LowerFilter, LowerFilter);

    /// <summary>Writes the powers of a subband's two columns. At the band's edges, one of them may not exist.</summary>
    public void Measure(int subband, long firstSample, Span<float> powers)
    {
        window.Read(subband, firstSample - Reach, _subband.Length, into: _subband);
        int column = window.Plan.FirstColumn(subband);
        if (column >= 0)
            powers[column] = _subband.Filtered(LowerFilter, into: _column).Energy(Reach, samples) / samples;
        if (column + 1 < powers.Length)
            powers[column + 1] = _subband.Filtered(UpperFilter, into: _column).Energy(Reach, samples) / samples;
    }
}
