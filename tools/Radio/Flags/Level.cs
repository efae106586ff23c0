namespace OnboardDecoder.Signals;

/// <summary>
/// The detector works on logarithms of energy, in whole steps. All its rules are then sums and comparisons, which an
/// FPGA does cheaply and to the same result.
/// </summary>
internal static class Level
{
    /// <summary>The steps in a doubling of the energy, which is 3 dB.</summary>
    public const int Doubling = 32;

    /// <summary>The level of digital silence, and the lowest.</summary>
    public const int Silence = 0;

    // Only differences matter. This puts silence far below the noise of any recording, whatever its scale.
    private const double DoublingsAboveSilence = 120;

    /// <summary>The level, with its fraction.</summary>
    public static double Of(double energy) => Math.Max(Silence, Doubling * (Math.Log2(energy) + DoublingsAboveSilence));
}
