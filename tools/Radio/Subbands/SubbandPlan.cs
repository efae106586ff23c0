using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>
/// How a channel is split into subbands. Their centres are two columns apart, and each is sampled at four times the bit
/// rate. So they overlap, and any hop lies wholly inside the nearest one.
/// </summary>
internal sealed class SubbandPlan
{
    public const int ColumnsPerSubband = 2;
    public const double SpacingHertz = ColumnsPerSubband * Units.ColumnHertz;

    /// <summary>The length of the filter that makes a subband. It is flat to 810 Hz, and 74 dB down at 1,140.</summary>
    public const int FilterBits = 8;

    private readonly int _columnAtZeroHertz;

    public SubbandPlan(ChannelPlacement placement)
        : this(placement.Columns) { }

    public SubbandPlan(int columns)
    {
        Columns = columns;
        _columnAtZeroHertz = Columns / 2 - 1;

        // One subband is centred on 0 Hz, and the lowest on the lowest column or the one below it.
        LowestHarmonic = -((_columnAtZeroHertz + 1) / ColumnsPerSubband);
        Count = (Columns - 1 - FirstColumn(0)) / ColumnsPerSubband + 1;
    }

    /// <summary>The channel's columns, guard included.</summary>
    public int Columns { get; }

    public int Count { get; }

    /// <summary>The centre of subband 0, in spacings above 0 Hz.</summary>
    public int LowestHarmonic { get; }

    /// <summary>
    /// The filter that makes a subband, for any sample rate. Its centre is the tap at half its length.
    /// </summary>
    public static float[] Filter(int samplesPerBit)
    {
        const double SpacingsInABit = 2 * SpacingHertz / Units.BitsPerSecond;
        float[] taps = new float[FilterBits * samplesPerBit];
        for (int tap = 0; tap < taps.Length; tap++)
        {
            double bits = (double)(tap - taps.Length / 2) / samplesPerBit;
            double sinc = SpacingsInABit / samplesPerBit * Vectors.Sinc(SpacingsInABit * bits);
            taps[tap] = (float)(sinc * Vectors.Blackman(bits / (FilterBits / 2)));
        }

        return taps;
    }

    public double Hertz(int subband) => (LowestHarmonic + subband) * SpacingHertz;

    /// <summary>The result is no subband if the frequency lies outside the channel and its guard.</summary>
    public int Nearest(double hertz) => (int)Math.Round(hertz / SpacingHertz) - LowestHarmonic;

    public bool Has(int subband) => subband >= 0 && subband < Count;

    /// <summary>The column at a subband's centre. The one above it is measured in the same subband.</summary>
    public int FirstColumn(int subband) => _columnAtZeroHertz + ColumnsPerSubband * (LowestHarmonic + subband);

    /// <summary>The nearest of the columns, guard included.</summary>
    public int ColumnAt(double hertz) =>
        Math.Clamp(_columnAtZeroHertz + (int)Math.Round(hertz / Units.ColumnHertz), 0, Columns - 1);
}
