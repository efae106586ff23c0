using OnboardDecoder.Firmware;

namespace OnboardDecoder.Ground;

/// <summary>LR-FHSS's measures of time and frequency.</summary>
public static class Units
{
    /// <summary>A column's width, which is also the bit rate.</summary>
    public const double ColumnHertz = 488.28125;

    internal const double BitsPerSecond = ColumnHertz;

    public const double SlotSeconds = DataRates.SlotMicroseconds / 1e6;

    /// <summary>A whole fragment, which lasts one slot.</summary>
    public const int FragmentBits = 50;

    /// <summary>One copy of the header, which lasts a little over two slots.</summary>
    public const int HeaderBits = 114;

    /// <summary>The columns that it takes to span so many Hz.</summary>
    public static int ColumnsFor(double hertz) => (int)Math.Ceiling(hertz / ColumnHertz);
}
