namespace OnboardDecoder.Firmware;

/// <summary>Log-likelihood ratios as whole numbers, in eighths of a nat. The core library has no logarithm.</summary>
internal static class Evidence
{
    internal const int Nat = 8;

    // Logarithms to base 2 have this many binary places, and their mantissas that many.
    private const int LogPlaces = 8;
    private const int MantissaPlaces = 16;

    // Doubling a ratio adds 8 × ln 2 to its evidence, and a unit of evidence multiplies the odds by e^(1/8).
    private const int ThousandthsPerDoubling = 5545;
    private const int OddsPerMillePerUnit = 1133;

    // Odds are in thousandths.
    private const int EvenOdds = 1000;
    private const int LongestOdds = 1000 * EvenOdds;

    private const int SureEvidence = 5 * Nat;
    private const int SurePercent = 99;

    /// <summary>The evidence of a likelihood ratio of two positive numbers below 2^30.</summary>
    internal static int OfRatio(int numerator, int denominator)
    {
        const int Scale = 1000 << LogPlaces;
        int scaled = (Log2(numerator) - Log2(denominator)) * ThousandthsPerDoubling;
        int rounding = scaled < 0 ? -Scale / 2 : Scale / 2;
        return (scaled + rounding) / Scale;
    }

    /// <summary>The chance in percent, 99 at most, that goes with odds of so much evidence.</summary>
    internal static int ToPercent(int evidence)
    {
        if (evidence >= SureEvidence)
            return SurePercent;

        int odds = EvenOdds;
        for (int units = evidence < 0 ? -evidence : evidence; units > 0 && odds < LongestOdds; units--)
            odds = odds * OddsPerMillePerUnit / 1000;
        int total = odds + EvenOdds;
        int percent = (100 * odds + total / 2) / total;
        return evidence < 0 ? 100 - percent : percent;
    }

    private static int Log2(long value)
    {
        int log = 0;
        while (value >> log > 1)
            log++;

        // Squaring a mantissa doubles its logarithm, which brings up the next binary place.
        long mantissa = value << MantissaPlaces >> log;
        for (int place = 0; place < LogPlaces; place++)
        {
            mantissa = mantissa * mantissa >> MantissaPlaces;
            int bit = (int)(mantissa >> (MantissaPlaces + 1));
            log = log << 1 | bit;
            mantissa >>= bit;
        }

        return log;
    }
}
