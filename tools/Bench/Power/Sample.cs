namespace OnboardDecoder.Bench;

/// <summary>The bench instruments whose exports can be read.</summary>
public enum Instrument
{
    Ppk2,
    Joulescope,
    Saleae,
    Otii,

    /// <summary>Any logic analyser that writes a value change dump.</summary>
    Vcd,

    /// <summary>Any other table of time and current, or of time and a marker.</summary>
    Log,
}

/// <summary>One row of an export. What the instrument does not give is NaN, or null.</summary>
/// <param name="Seconds">Since the first row.</param>
public readonly record struct Sample(double Seconds, double Amperes, double Volts, bool? Marker);
